#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <span>
#include <vector>

namespace lcdsim {

/// INTn, on an edge or a low level, and the pin-change interrupts.
class ExternalInterrupts : public Peripheral {
public:
    explicit ExternalInterrupts(const Silicon& silicon);

    /// The pins whose interrupt is enabled.
    std::vector<int> armed_pins() const;

private:
    void add_line(int number, int pin);
    void add_group(int number, std::span<const int> pins);

    struct Armed {
        int pin;
        Bit enable;
        Bit selected;
    };
    std::vector<Armed> lines_;
};

} // namespace lcdsim
