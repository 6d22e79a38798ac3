#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>

namespace lcdsim {

/// The Universal Serial Interface, on two wires or three, clocked by software or by its pin. It does not hold
/// SCL low as a slave would, and timer 0 does not clock it.
class Usi : public Peripheral {
public:
    explicit Usi(const Silicon& silicon);

    void reset() override;

private:
    bool has_two_wires() const;
    void write_control(std::uint8_t value);
    void on_clock_pin(bool rose);
    void shift();
    void count();
    void drive();

    Address control_;
    Address status_;
    Address data_;
    Address buffer_;
    Address port_;
    int data_in_;
    int data_out_;
    int clock_pin_;
    bool latch_ = false;
    bool counts_strobes_ = false; ///< USICLK, which reads as 0.
};

} // namespace lcdsim
