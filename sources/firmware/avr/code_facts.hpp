#pragma once

#include "sources/firmware/avr/register_map.hpp"
#include "sources/firmware/image.hpp"

#include <cstdint>
#include <optional>
#include <set>

namespace lcdsim {

/// What an image's code shows of the chip that it was built for.
struct CodeFacts {
    unsigned vector_bytes = 0; ///< 0 if it has no table.
    int vector_count = 0;
    std::optional<unsigned> first_stack;
    std::set<Address> addresses; ///< Named by `in`, `out`, `lds`, `sts` and the bit instructions.
    bool jumps_far = false;      ///< `jmp` or `call`.
    bool multiplies = false;
    bool calls_by_pointer = false;          ///< `icall`.
    bool calls_by_extended_pointer = false; ///< `eicall` or `eijmp`.
};

/// Follows the code from its vectors, so that data is not taken for instructions.
CodeFacts read_code_facts(const FirmwareImage& image);

/// Where `rjmp`, `rcall`, `jmp` or `call` goes; nothing for any other instruction.
std::optional<std::uint32_t> jump_target(const FirmwareImage& image, std::uint32_t address);

} // namespace lcdsim
