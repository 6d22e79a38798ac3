#pragma once

#include "sources/firmware/avr/cpu.hpp"

#include <array>
#include <cstdint>
#include <vector>

namespace lcdsim {

/// Remembers which bits of its registers the firmware looks at, to tell what it is waiting for.
class Polls {
public:
    struct Record {
        Cycle last = 0;  ///< The last look; 0 if there was none.
        Cycle since = 0; ///< The first look that saw the level that it still has.
        bool level = false;
    };

    explicit Polls(Cpu& cpu) : cpu_(cpu) {}

    /// Notes the reads of a status register that needs no other hook.
    void follow(Address address);
    /// The bits that the running read goes on to test; 0 if the code does not show it.
    std::uint8_t tested_bits() const;
    void note(Address address, std::uint8_t value, std::uint8_t bits);

    Record of(Bit bit) const;
    /// At any register.
    Cycle last_look() const { return last_look_; }

private:
    Cpu& cpu_;
    std::vector<std::array<Record, 8>> records_;
    Cycle last_look_ = 0;
};

} // namespace lcdsim
