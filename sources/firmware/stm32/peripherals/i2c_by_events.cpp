#include "sources/firmware/stm32/peripherals/i2c_by_events.hpp"

#include <algorithm>
#include <utility>

namespace lcdsim::stm32 {
namespace {
namespace i2c1 {

enum Register : std::uint8_t {
    Control = 0x00,
    Enables = 0x04,
    Data = 0x10,
    Events = 0x14,
    State = 0x18,
    Rate = 0x1C
};

constexpr std::uint32_t enabled = bit(0);
constexpr std::uint32_t start = bit(8);
constexpr std::uint32_t stop = bit(9);
constexpr std::uint32_t acknowledge = bit(10);
constexpr std::uint32_t position = bit(11);
constexpr std::uint32_t software_reset = bit(15);

constexpr std::uint32_t started = bit(0);
constexpr std::uint32_t addressed = bit(1);
constexpr std::uint32_t byte_finished = bit(2);
constexpr std::uint32_t has_byte = bit(6);
constexpr std::uint32_t wants_byte = bit(7);
constexpr std::uint32_t refused = bit(10);

constexpr std::uint32_t master = bit(0);
constexpr std::uint32_t busy = bit(1);
constexpr std::uint32_t transmits = bit(2);

} // namespace i2c1
} // namespace

void I2cByEvents::reset() {
    I2cMaster::reset();
    phase_ = Phase::Idle;
    to_send_ = held_ = std::nullopt;
    go_on();
}

std::array<Cycle, 2> I2cByEvents::bit_times() const {
    const Cycle unit = std::max(field(i2c1::Rate, 0, 12), 1U) * bus_divider();
    const bool is_fast = has(i2c1::Rate, bit(15));
    if (is_fast && has(i2c1::Rate, bit(14)))
        return {16 * unit, 9 * unit};
    return {is_fast ? 2 * unit : unit, unit};
}

bool I2cByEvents::acknowledges() {
    const bool now = has(i2c1::Control, i2c1::acknowledge);
    const bool earlier = std::exchange(acknowledges_next_, now);
    return has(i2c1::Control, i2c1::position) ? earlier : now;
}

void I2cByEvents::finished(Action action, std::uint8_t byte, bool is_acknowledged) {
    if (action != Action::Byte) {
        const bool is_start = action == Action::Start;
        put(i2c1::Control, is_start ? i2c1::start : i2c1::stop, false);
        put(i2c1::Events, i2c1::wants_byte | (held_ ? 0 : i2c1::byte_finished), false);
        put(i2c1::Events, i2c1::started, is_start);
        at(i2c1::State) = is_start ? i2c1::master | i2c1::busy : 0;
        phase_ = Phase::Idle;
        to_send_.reset();
    } else if (phase_ == Phase::Receiving) {
        held_ = byte;
        has(i2c1::Events, i2c1::has_byte) ? put(i2c1::Events, i2c1::byte_finished, true) : take_byte();
        phase_ = is_acknowledged ? phase_ : Phase::Idle;
    } else if (!is_acknowledged) {
        put(i2c1::Events, i2c1::refused, true);
        phase_ = phase_ == Phase::Address ? Phase::Idle : phase_;
    } else if (phase_ == Phase::Address) {
        const bool reads = (byte & 1) != 0;
        put(i2c1::Events, i2c1::addressed | (reads ? 0 : i2c1::wants_byte), true);
        put(i2c1::State, i2c1::transmits, !reads);
        phase_ = reads ? Phase::Receiving : Phase::Sending;
        has_seen_address_flag_ = false;
        acknowledges_next_ = true;
    } else {
        put(i2c1::Events, i2c1::byte_finished, !to_send_);
    }
    go_on();
}

/// From the shift register into DR.
void I2cByEvents::take_byte() {
    put(i2c1::Events, i2c1::has_byte, held_.has_value());
    at(i2c1::Data) = std::exchange(held_, std::nullopt).value_or(at(i2c1::Data));
}

void I2cByEvents::go_on() {
    const bool is_held = has(i2c1::Events, i2c1::addressed);
    if (!is_moving() && has(i2c1::Control, i2c1::enabled)) {
        // A receiver that has been addressed takes a byte before it stops.
        if (phase_ == Phase::Receiving && !held_ &&
            !(has(i2c1::Events, i2c1::has_byte) && has(i2c1::Control, i2c1::stop | i2c1::start))) {
            is_held ? void() : transfer(std::nullopt);
        } else if (has(i2c1::Control, i2c1::stop) && owns_bus()) {
            stop();
        } else if (has(i2c1::Control, i2c1::start)) {
            put(i2c1::Control, i2c1::stop, false);
            put(i2c1::State, i2c1::busy, true);
            start();
        } else if (to_send_ && !is_held && phase_ != Phase::Idle) {
            transfer(std::exchange(to_send_, std::nullopt));
            put(i2c1::Events, i2c1::wants_byte, phase_ == Phase::Sending);
        } else {
            put(i2c1::Control, i2c1::stop, false);
        }
    }
    if (has(i2c1::Enables, bit(11)) && phase_ == Phase::Sending && !to_send_ && !is_held) {
        if (const std::optional<std::uint32_t> byte = silicon_.take_by_dma(block.base + i2c1::Data))
            return write(i2c1::Data, *byte);
    }
    const std::uint32_t events = i2c1::started | i2c1::addressed | i2c1::byte_finished |
                                 (has(i2c1::Enables, bit(10)) ? i2c1::has_byte | i2c1::wants_byte : 0);
    silicon_.interrupts.drive(event_line_, has(i2c1::Enables, bit(9)) && has(i2c1::Events, events));
    silicon_.interrupts.drive(error_line_, has(i2c1::Enables, bit(8)) && has(i2c1::Events, i2c1::refused));
}

std::uint32_t I2cByEvents::read(std::uint32_t offset) {
    const std::uint32_t value = at(offset);
    if (has(i2c1::Events, i2c1::addressed) &&
        offset == (has_seen_address_flag_ ? i2c1::State : i2c1::Events)) {
        put(i2c1::Events, i2c1::addressed, !std::exchange(has_seen_address_flag_, true));
    } else if (offset == i2c1::Data && has(i2c1::Events, i2c1::has_byte)) {
        put(i2c1::Events, i2c1::byte_finished, false);
        take_byte();
    } else {
        return value;
    }
    ++core_.watch.effects;
    go_on();
    return value;
}

void I2cByEvents::write(std::uint32_t offset, std::uint32_t value) {
    if (offset == i2c1::Control && (value & i2c1::software_reset) != 0)
        reset();
    if (offset == i2c1::Control && (value & ~at(offset) & i2c1::start) != 0)
        start_is_asked();
    if (offset == i2c1::Events) {
        at(offset) &= value | 0xFF;
    } else if (offset != i2c1::State) {
        at(offset) = value;
    }
    if (offset == i2c1::Data && (phase_ == Phase::Sending || has(i2c1::Events, i2c1::started))) {
        phase_ = has(i2c1::Events, i2c1::started) ? Phase::Address : phase_;
        to_send_ = static_cast<std::uint8_t>(value);
        put(i2c1::Events, i2c1::started | i2c1::byte_finished | i2c1::wants_byte, false);
    }
    if (offset == i2c1::Control && (value & (i2c1::start | i2c1::stop)) != 0 && phase_ == Phase::Sending)
        put(i2c1::Events, i2c1::byte_finished, false);
    // Turned off in the middle of a transfer, it finishes that first.
    if (offset == i2c1::Control && !has(offset, i2c1::enabled) && !is_moving()) {
        let_go();
        put(offset, i2c1::start | i2c1::stop, false);
        at(i2c1::Events) = at(i2c1::State) = 0;
        phase_ = Phase::Idle;
        held_.reset();
    }

    go_on();
}

} // namespace lcdsim::stm32
