#pragma once

#include "sources/firmware/avr/peripherals/adc.hpp"

#include <array>

namespace lcdsim {

/// The analogue comparator. Its inputs are their pins' digital levels, the bandgap, or an ADC channel.
class Comparator : public Peripheral {
public:
    /// `adc` is null on a part without one.
    Comparator(const Silicon& silicon, const Adc* adc);

    /// An input may have moved.
    void compare();

private:
    const Adc* adc_;
    Address control_;
    Bit uses_multiplexer_;
    std::array<int, 2> pins_;
};

} // namespace lcdsim
