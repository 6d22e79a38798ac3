#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>
#include <span>

namespace lcdsim {

/// The SPI as a master, bit by bit on its pins. As a slave it only takes the pins, since nothing clocks it.
class Spi : public Peripheral {
public:
    explicit Spi(const Silicon& silicon);

    void reset() override;

private:
    bool is_master() const;
    void take_pins();
    void start(std::uint8_t byte);
    void clock_edge();
    void put_next_bit();
    void acknowledge();
    Cycle half_bit() const;

    Address control_;
    Address status_;
    std::span<const int> pins_;
    Alarm& alarm_;
    Cycle next_edge_ = 0;
    int edges_left_ = 0;
    std::uint8_t shifter_ = 0;
    std::uint8_t received_ = 0;
    bool data_out_ = false;
};

} // namespace lcdsim
