// An HD44780-family controller at its pins.
//
//              +------------+
//       RS --->|            |---> COM1-16   see scan.hpp
//      R/W --->|  DDRAM     |---> SEG
//        E --->|  CGRAM     |
//    DB7-0 <-->|  ROM       |<--- oscillator
//              +------------+
//
// Known simplifications: an instruction takes effect at its E edge, although BF stays high for the
// table's time; and that time is the table's maximum, where real chips may finish Home sooner.
#pragma once

#include "core/instruction.hpp"
#include "core/pins.hpp"
#include "core/registers.hpp"

#include <optional>
#include <utility>

namespace lcdsim {

/// What one falling edge of E did.
struct Strobe {
    enum class Outcome : std::uint8_t {
        Lost,      ///< Refused, because the chip was busy.
        FirstHalf, ///< The high nibble of a 4-bit transfer.
        Completed,
    };

    Time time;
    Time busy_since; ///< This and the next two are as the strobe found them.
    Time busy_until;
    Op busy_with = Op::Nothing;
    Outcome outcome = Outcome::Completed;
    Op op = Op::Nothing;      ///< Once completed.
    std::uint8_t byte = 0;    ///< Once completed.
    std::uint8_t bus = 0;     ///< DB7-0: from the host for a write, from the chip for a read.
    std::uint8_t address = 0; ///< The address counter before the transfer.
    bool in_cgram = false;
    bool rs = false;
    bool read = false;
    bool four_bit = false;
    bool second_half = false;
    bool stale = false; ///< A data read that returned something other than the addressed byte.
};

/// The state that the host finds the chip in.
enum class Start : std::uint8_t {
    Cold,     ///< As the internal reset leaves it.
    EightBit, ///< This and the rest: initialised earlier, with the display on.
    FourBit,
    HalfByte, ///< In 4-bit mode, with the high nibble 0 of an instruction pending.
};

/// One small copyable value. It has no clock: each call says what time it is, and times never go back.
class Controller {
public:
    /// `enable` is the pin that strobes this chip. It starts unpowered.
    Controller(const Chip& chip, std::int64_t fosc, PinMask enable = pin::e);

    void power_on(Time now);
    void power_off() { powered_ = false; }
    /// As if powered long before `now`.
    void resume(Time now, Start start, bool two_lines);
    /// A write this close to the end of the busy time is accepted: a capture's sample period.
    void set_tolerance(Time tolerance) { tolerance_ = tolerance; }
    /// Ends the busy time early, on the word of a real chip.
    void finish(Time now);

    /// True if E fell on a powered chip, and `last_strobe` is new.
    bool set_pins(Time now, Pins pins) {
        // Open pins pull high, except E, which has no pull-up and keeps its charge.
        const auto open_enable = static_cast<PinMask>(enable_ & ~pins.driven);
        const auto levels = static_cast<PinMask>((pins.pulled_up() & ~open_enable) | (levels_ & open_enable));
        if (!powered_)
            levels_ = levels;
        return set_levels(now, levels);
    }

    /// The same, for a caller that knows the chip to be powered and E to be driven.
    bool set_levels(Time now, PinMask levels) {
        const PinMask before = std::exchange(levels_, levels);
        if ((before & ~levels & enable_) == 0)
            return false;
        latch(now, before);
        return true;
    }

    /// What the chip drives on DB7-0, once its read delay has passed.
    Pins output(Time now) const { return is_read_open() ? answer(now, (levels_ & pin::rs) != 0) : Pins{}; }
    bool is_read_open() const { return powered_ && (levels_ & enable_) != 0 && (levels_ & pin::rw) != 0; }

    const Strobe& last_strobe() const { return strobe_; }
    const Registers& registers() const { return registers_; }
    const Chip& chip() const { return *chip_; }
    std::int64_t fosc() const { return fosc_; }
    PinMask enable() const { return enable_; }
    PinMask levels() const { return levels_; }
    bool powered() const { return powered_; }
    bool half_pending() const { return half_pending_; }
    bool busy(Time now) const { return powered_ && now < busy_until_; }
    Time busy_since() const { return busy_since_; }
    Time busy_until() const { return busy_until_; }
    Op busy_with() const { return busy_with_; }
    /// The datasheet's pause between the fall of BF and the next instruction.
    Time gap_after_busy() const { return gap_after_busy_; }
    /// When any transfer is safe and the address counter reads true.
    Time ready_at() const;
    /// BF and the address counter, as a status read gives them.
    std::uint8_t status(Time now) const;

    Time powered_at() const { return powered_at_; }
    /// Set after `resume`, when `powered_at` is only the origin of the oscillator's count.
    std::optional<Start> resumed_from() const { return resumed_from_; }
    /// Oscillator clocks since power-on.
    std::int64_t clock_at(Time now) const { return periods_in(now - powered_at_, fosc_); }
    Time time_of_clock(std::int64_t clock) const { return powered_at_ + span_of(clock, fosc_); }
    /// The clock at which the scan last started from COM1: power-on, or a change of duty.
    std::int64_t scan_origin() const { return scan_origin_; }

private:
    void latch(Time now, PinMask held);
    void execute(Time now);
    void write_data(std::uint8_t byte);
    void apply(Time now, Op op, std::uint8_t byte);
    void set_function(Time now, std::uint8_t byte);
    Pins answer(Time now, bool rs) const;
    std::uint8_t& addressed_byte();
    void prefetch();
    void step_address(bool up);
    void shift_display(bool left);

    Registers registers_;
    Strobe strobe_;
    const Chip* chip_;
    std::int64_t fosc_;
    std::array<Time, op_count> busy_times_{};
    Time ac_delay_after_data_;
    Time ac_delay_after_address_;
    Time gap_after_busy_;
    Time tolerance_;
    Time powered_at_;
    Time busy_since_ = long_ago;
    Time busy_until_ = long_ago;
    Time ac_settles_at_ = long_ago;
    std::int64_t scan_origin_ = 0;
    PinMask enable_;
    PinMask levels_ = pin::db | pin::address;
    Op busy_with_ = Op::Nothing;
    std::uint8_t ac_before_ = 0;
    std::uint8_t high_nibble_ = 0;
    bool half_pending_ = false;
    bool powered_ = false;
    std::optional<Start> resumed_from_;
};

} // namespace lcdsim
