#include "sources/firmware/stm32/peripherals/i2c_by_count.hpp"

#include <optional>

namespace lcdsim::stm32 {
namespace {
namespace i2c2 {

enum Register : std::uint8_t {
    Control = 0x00,
    Order = 0x04,
    Timing = 0x10,
    Status = 0x18,
    Clear = 0x1C,
    Received = 0x24,
    ToSend = 0x28
};

constexpr std::uint32_t reads = bit(10);
constexpr std::uint32_t start = bit(13);
constexpr std::uint32_t stop = bit(14);
constexpr std::uint32_t reloads = bit(24);
constexpr std::uint32_t ends_by_itself = bit(25);

// Those from bit 1 to bit 6 have their interrupt enables in the same places of CR1.
constexpr std::uint32_t is_empty = bit(0);
constexpr std::uint32_t wants_byte = bit(1);
constexpr std::uint32_t has_byte = bit(2);
constexpr std::uint32_t refused = bit(4);
constexpr std::uint32_t stopped = bit(5);
constexpr std::uint32_t complete = bit(6);
constexpr std::uint32_t wants_count = bit(7);
constexpr std::uint32_t busy = bit(15);

} // namespace i2c2
} // namespace

void I2cByCount::reset() {
    I2cMaster::reset();
    turn_off();
    go_on();
}

void I2cByCount::turn_off() {
    let_go();
    put(i2c2::Order, i2c2::start | i2c2::stop, false);
    at(i2c2::Status) = i2c2::is_empty;
    phase_ = Phase::Idle;
}

/// Each half has two more periods of the peripheral's clock, and the filter's 50 ns, to see SCL change.
std::array<Cycle, 2> I2cByCount::bit_times() const {
    const auto half = [this](int lowest) {
        const Time time = span_of((field(i2c2::Timing, lowest, 8) + 1) * (field(i2c2::Timing, 28, 4) + 1) + 2,
                                  rcc_.i2c_hertz(number())) +
                          50_ns;
        return static_cast<Cycle>(periods_in(time, clock_.hertz()) + 1);
    };
    return {half(0), half(8)};
}

bool I2cByCount::acknowledges() {
    return bytes_left_ > 0 || has(i2c2::Order, i2c2::reloads);
}

void I2cByCount::finished(Action action, std::uint8_t byte, bool is_acknowledged) {
    if (action == Action::Start) {
        reads_ = has(i2c2::Order, i2c2::reads);
        bytes_left_ = field(i2c2::Order, 16, 8);
        phase_ = Phase::Address;
        transfer(static_cast<std::uint8_t>((at(i2c2::Order) & 0xFE) | (reads_ ? 1 : 0)));
    } else if (action == Action::Stop) {
        put(i2c2::Order, i2c2::stop, false);
        at(i2c2::Status) =
            (at(i2c2::Status) & ~(i2c2::busy | i2c2::complete | i2c2::wants_count)) | i2c2::stopped;
        phase_ = Phase::Idle;
    } else if (phase_ == Phase::Bytes && reads_) {
        at(i2c2::Received) = byte;
        put(i2c2::Status, i2c2::has_byte, true);
    } else {
        put(i2c2::Order, phase_ == Phase::Address ? i2c2::start : 0, false);
        put(i2c2::Status, is_acknowledged ? 0 : i2c2::refused, true);
        phase_ = is_acknowledged ? Phase::Bytes : Phase::Refused;
    }
    go_on();
}

void I2cByCount::take_next_step() {
    const bool is_done = phase_ == Phase::Bytes && bytes_left_ == 0;
    if (owns_bus() && (phase_ == Phase::Refused || has(i2c2::Order, i2c2::stop) ||
                       (is_done && (at(i2c2::Order) & (i2c2::ends_by_itself | i2c2::reloads | i2c2::start)) ==
                                       i2c2::ends_by_itself))) {
        phase_ = Phase::Idle;
        stop();
    } else if (has(i2c2::Order, i2c2::start) && (is_done || !owns_bus())) {
        put(i2c2::Status, i2c2::complete, false);
        put(i2c2::Status, i2c2::busy, true);
        put(i2c2::Order, i2c2::stop, false);
        phase_ = Phase::Idle;
        start();
    } else if (is_done) {
        put(i2c2::Status, has(i2c2::Order, i2c2::reloads) ? i2c2::wants_count : i2c2::complete, true);
    } else if (phase_ == Phase::Bytes && !has(i2c2::Status, reads_ ? i2c2::has_byte : i2c2::is_empty)) {
        --bytes_left_;
        put(i2c2::Status, reads_ ? 0 : i2c2::is_empty, true);
        transfer(reads_ ? std::nullopt : std::optional{static_cast<std::uint8_t>(at(i2c2::ToSend))});
    }
}

void I2cByCount::go_on() {
    if (!is_moving() && has(i2c2::Control, bit(0)))
        take_next_step();
    put(i2c2::Status, i2c2::wants_byte,
        phase_ == Phase::Bytes && !reads_ && bytes_left_ > 0 && has(i2c2::Status, i2c2::is_empty));
    if (has(i2c2::Control, bit(14)) && has(i2c2::Status, i2c2::wants_byte)) {
        if (const std::optional<std::uint32_t> byte = silicon_.take_by_dma(block.base + i2c2::ToSend))
            return write(i2c2::ToSend, *byte);
    }
    const std::uint32_t flags =
        at(i2c2::Status) | (has(i2c2::Status, i2c2::wants_count) ? i2c2::complete : 0);
    silicon_.interrupts.drive(line_, has(i2c2::Control, flags & 0x7E));
}

std::uint32_t I2cByCount::read(std::uint32_t offset) {
    if (offset == i2c2::Received && has(i2c2::Status, i2c2::has_byte)) {
        ++core_.watch.effects;
        put(i2c2::Status, i2c2::has_byte, false);
        go_on();
    }
    return at(offset);
}

void I2cByCount::write(std::uint32_t offset, std::uint32_t value) {
    switch (offset) {
    case i2c2::Clear: put(i2c2::Status, value & (i2c2::refused | i2c2::stopped), false); break;
    case i2c2::Status: put(offset, value & i2c2::is_empty, true); break;
    case i2c2::Order:
        if ((value & ~at(offset) & i2c2::start) != 0)
            start_is_asked();
        // Only the hardware clears these two.
        at(offset) = value | (at(offset) & (i2c2::start | i2c2::stop));
        if (has(i2c2::Status, i2c2::wants_count) && field(offset, 16, 8) != 0) {
            bytes_left_ = field(offset, 16, 8);
            put(i2c2::Status, i2c2::wants_count, false);
        }
        put(i2c2::Status, (value & (i2c2::start | i2c2::stop)) != 0 ? i2c2::complete : 0, false);
        break;
    default: at(offset) = value;
    }
    put(i2c2::Status, offset == i2c2::ToSend ? i2c2::is_empty : 0, false);
    if (offset == i2c2::Control && (value & bit(0)) == 0)
        turn_off();

    go_on();
}

} // namespace lcdsim::stm32
