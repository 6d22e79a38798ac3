#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace lcdsim {

/// The EEPROM, which takes its datasheet's time over a write.
class Eeprom : public Peripheral {
public:
    Eeprom(const Silicon& silicon, std::span<const std::uint8_t> contents);

private:
    void write_control(std::uint8_t value);
    std::uint8_t& cell();

    std::vector<std::uint8_t> cells_;
    Address control_;
    Address data_;
    Address address_;
    Alarm& disarmed_;
    Alarm& written_;
};

} // namespace lcdsim
