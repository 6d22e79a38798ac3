#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>
#include <deque>
#include <span>

namespace lcdsim {

/// The TWI as a master, bit by bit on its two pins, which are open-drain while it is enabled.
class Twi : public Peripheral {
public:
    explicit Twi(const Silicon& silicon);

    void reset() override;

    bool is_enabled() const { return enabled_; }
    /// Of SCL.
    Cycle period() const;

private:
    enum class Move : std::uint8_t {
        ClockHigh,
        ClockLow,
        SampleAndClockLow,
        DataHigh,
        DataLow,
        Started,
        Transferred,
        Stopped
    };
    struct Step {
        int quarter_bits_before;
        Move move;
    };

    void write_control(std::uint8_t value);
    void queue_byte();
    /// Does the steps that are due, and sets the alarm for the next.
    void advance();
    Cycle cycles_to_next() const;
    void perform(Move move);
    void finish_byte();
    void interrupt(std::uint8_t status);
    void drive_pins();

    Address control_;
    Address status_;
    Address data_register_;
    Address rate_;
    std::span<const int> pins_;
    Alarm& alarm_;
    Cycle next_step_ = 0;
    std::deque<Step> steps_;
    unsigned sampled_ = 0;
    bool enabled_ = false;
    bool clock_line_ = true;
    bool data_line_ = true;
    bool owns_bus_ = false;
    bool addressing_ = false;
    bool receiving_ = false;
};

} // namespace lcdsim
