#pragma once

#include "sources/firmware/avr/mcu.hpp"

struct avr_twi_t;

namespace lcdsim {

/// The TWI as a master, bit by bit on its two pins. It replaces simavr's, which ignores the bit rate.
class Twi {
public:
    Twi(Mcu& mcu, avr_twi_t& registers);

    void reset();
    bool enabled() const { return enabled_; }
    /// While it is enabled, its pins are open-drain whatever the port says.
    void override_port(int port, PortDrive& drive) const;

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
    struct Hooks;

    void write_control(std::uint8_t value);
    void queue_byte();
    /// Does the step that is due, and returns the cycles until the next; 0 if there is none.
    std::uint64_t advance();
    std::uint64_t cycles_to_next() const;
    void perform(Move move);
    void finish_byte();
    void interrupt(std::uint8_t status);
    std::uint8_t& at(std::uint16_t address) const;

    Mcu& mcu_;
    avr_twi_t& registers_;
    std::array<int, 2> pins_;
    std::deque<Step> steps_;
    unsigned sampled_ = 0;
    bool enabled_ = false;
    bool clock_ = true;
    bool data_ = true;
    bool owns_bus_ = false;
    bool addressing_ = false;
    bool receiving_ = false;
};

} // namespace lcdsim
