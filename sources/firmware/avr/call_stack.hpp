#pragma once

#include "sources/firmware/avr/cpu.hpp"
#include "sources/firmware/debug_info.hpp"

#include <array>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace lcdsim {

/// Which frame a place is named by.
enum class Blame : std::uint8_t {
    Caller, ///< The first above the driver.
    Itself, ///< The innermost that is not the toolchain's or a library's.
};

/// Names where the firmware is. AVR code keeps no frame chain, so the stack is searched for return addresses,
/// and each is believed only if the call before it leads to the frame below.
class CallStacks {
public:
    CallStacks(const FirmwareImage& image, const DebugInfo& debug, Places& places)
        : image_(image), debug_(debug), places_(places) {}

    Origin origin(const Cpu& cpu, Blame blame);

private:
    using Addresses = std::vector<std::uint32_t>;

    /// Appends the call that returns to `address`, if there is one and it can have led to `callee`.
    bool add_call_before(std::uint32_t address, const FunctionSymbol* callee);
    /// The tail calls that lead from one function to the other, innermost first; they leave nothing on the
    /// stack.
    Addresses jumps_between(const FunctionSymbol& from, const FunctionSymbol& to, int hops) const;
    Place describe(const Cpu& cpu, Blame blame) const;

    const FirmwareImage& image_;
    const DebugInfo& debug_;
    Places& places_;
    std::vector<std::uint32_t> calls_;
    std::array<std::map<Addresses, Origin>, 2> known_; ///< By Blame.
    std::map<std::pair<const FunctionSymbol*, const FunctionSymbol*>, Addresses> tail_calls_;
};

} // namespace lcdsim
