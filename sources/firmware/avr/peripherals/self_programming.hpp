#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>
#include <vector>

namespace lcdsim {

/// SPM: fills, erases and writes a page of flash at once, from anywhere in it.
class SelfProgramming : public Peripheral {
public:
    explicit SelfProgramming(const Silicon& silicon);

private:
    void store();

    Address control_;
    Alarm& lapsed_;
    std::vector<std::uint8_t> page_;
};

} // namespace lcdsim
