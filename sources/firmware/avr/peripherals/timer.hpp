#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace lcdsim {

/// A Timer/Counter of 8 or 16 bits. Nothing ticks: the count is worked out when it is needed, and an alarm is
/// set only for a flag that is clear. Compare registers take effect at once, with no double buffer.
class Timer : public Peripheral {
public:
    Timer(const Silicon& silicon, int number);

    void reset() override;

    /// Until its next flag; `no_cycle` if there is none, or it counts the watch crystal.
    Cycle cycles_to_alarm() const;
    /// The oscillator has run on for it alone, as for timer 2 in power-save.
    void count_in_sleep(Cycle cycles);

private:
    enum class Wave : std::uint8_t { Normal, Clearing, Fast, PhaseCorrect };

    struct Mode {
        Wave wave = Wave::Normal;
        unsigned top = 0xFF;
        bool top_is_capture = false;
        bool top_is_compare = false;

        bool is_pwm() const { return wave >= Wave::Fast; }
    };

    struct Compare {
        Address value;
        Bit flag;
        Bit output_mode;
        int pin;
        bool is_high = false;
        bool makes_edges = false;
    };

    /// The count's way through one period, which goes up and down again in a phase-correct mode.
    struct Sweep {
        std::uint64_t period;
        std::uint64_t position;
        unsigned top;

        /// Flags are set as the count leaves a position.
        std::uint64_t ticks_to_leave(std::uint64_t at) const { return (at + period - position) % period + 1; }
        std::uint64_t times_left(std::uint64_t at, std::uint64_t ticks) const {
            return ticks < ticks_to_leave(at) ? 0 : 1 + (ticks - ticks_to_leave(at)) / period;
        }
    };

    void hook_count();
    void hook_pins(const std::string& number);
    unsigned value_at(Address low) const;
    Mode read_mode() const;
    Mode read_wide_mode() const;
    unsigned read_divisor() const;
    unsigned clock_select() const;
    std::uint64_t source_periods() const;
    Sweep sweep() const;
    bool overflows(const Sweep& sweep) const { return mode_.wave != Wave::Clearing || sweep.top == most_; }

    void catch_up();
    void advance(std::uint64_t ticks);
    void configure();
    void drive(Compare& compare);
    void plan();

    Address count_register_;
    unsigned most_;
    Address control_;       ///< TCCRnA, or the only one.
    Address clock_control_; ///< TCCRnB, or the only one.
    Address capture_;
    Address own_top_; ///< The ATtiny85's timer 1 has OCR1C for that, and modes of its own.
    Bit asynchronous_;
    Bit overflow_;
    Bit captured_;
    std::vector<Compare> compares_;
    Alarm& alarm_;

    Mode mode_;
    unsigned divisor_ = 0; ///< 0 while it is stopped, or counts a pin.
    bool counts_crystal_ = false;
    std::uint64_t periods_seen_ = 0;
    Cycle cycles_in_sleep_ = 0;
    unsigned count_ = 0;
    bool counts_down_ = false;
    std::uint8_t high_byte_ = 0; ///< The datasheet's TEMP.
};

} // namespace lcdsim
