#pragma once

#include "sources/firmware/stm32/peripherals/peripheral.hpp"

#include <cstdint>

namespace lcdsim::stm32 {

/// A master with nothing on its bus. A byte takes no time, and moves no pin.
class Spi : public Peripheral {
public:
    using Peripheral::Peripheral;

    std::uint32_t read(std::uint32_t offset) override;
    void write(std::uint32_t offset, std::uint32_t value) override;

    /// Whether the firmware has asked for answers all that while, with hardly a pause.
    bool was_asked_throughout(Time duration) const;

private:
    bool has_byte_ = false;
    Time asked_since_;
    Time last_asked_ = long_ago;
};

} // namespace lcdsim::stm32
