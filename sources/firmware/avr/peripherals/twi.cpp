#include "sources/firmware/avr/peripherals/twi.hpp"

#include <algorithm>
#include <cstdint>

namespace lcdsim {
namespace {

// TWCR's bits and the status codes, from the ATmega328P datasheet's chapter on the TWI.
constexpr std::uint8_t twint = 0x80;
constexpr std::uint8_t twea = 0x40;
constexpr std::uint8_t twsta = 0x20;
constexpr std::uint8_t twsto = 0x10;
constexpr std::uint8_t twwc = 0x08;
constexpr std::uint8_t twen = 0x04;
constexpr std::uint8_t twie = 0x01;
constexpr std::uint8_t prescaler_bits = 0x03;
constexpr std::uint8_t no_information = 0xF8;

} // namespace

Twi::Twi(const Silicon& silicon)
    : Peripheral(silicon), control_(map_.address("TWCR")), status_(map_.address("TWSR")),
      data_register_(map_.address("TWDR")), rate_(map_.address("TWBR")), pins_(map_.pins("TWI")),
      alarm_(clock_.make_alarm([this] { advance(); })) {
    interrupts_.add({"TWINT", {control_, twint}, {control_, twie}});
    polls_.follow(control_);
    cpu_.on_write(control_, [this](std::uint8_t value) { write_control(value); });
    cpu_.on_write(status_, [this](std::uint8_t value) {
        cpu_.at(status_) = after_clearing(cpu_.at(status_), value, 0, 0, ~prescaler_bits);
    });
    cpu_.on_write(data_register_, [this](std::uint8_t value) {
        cpu_.set({control_, twwc}, !steps_.empty());
        if (steps_.empty())
            cpu_.at(data_register_) = value;
    });
}

void Twi::reset() {
    steps_.clear();
    clock_.cancel(alarm_);
    enabled_ = owns_bus_ = false;
    clock_line_ = data_line_ = true;
    cpu_.at(status_) |= no_information;
}

void Twi::drive_pins() {
    ports_.hold(pins_[0], PinOwner::Twi, !enabled_ ? Hold::None : clock_line_ ? Hold::Released : Hold::Low);
    ports_.hold(pins_[1], PinOwner::Twi, !enabled_ ? Hold::None : data_line_ ? Hold::Released : Hold::Low);
}

void Twi::write_control(std::uint8_t value) {
    std::uint8_t& control = cpu_.at(control_);
    const bool go = (value & twint) != 0;
    const bool was_idle = steps_.empty();
    control = static_cast<std::uint8_t>(after_clearing(control, value, value, twint, twwc) |
                                        (was_idle ? 0 : control & twsto));
    if (go)
        cpu_.at(status_) |= no_information;
    if ((value & twen) == 0)
        reset();
    enabled_ = (value & twen) != 0;
    drive_pins();
    if (!go || !enabled_ || steps_.size() > 32)
        return;

    if ((value & twsto) != 0 && owns_bus_) {
        steps_.insert(steps_.end(),
                      {{1, Move::DataLow}, {1, Move::ClockHigh}, {2, Move::DataHigh}, {1, Move::Stopped}});
    } else if (was_idle) {
        control &= static_cast<std::uint8_t>(~twsto);
    }
    if ((value & twsta) != 0) {
        circuit_.transfer_started();
        if (owns_bus_ && steps_.empty())
            steps_.insert(steps_.end(), {{1, Move::DataHigh}, {1, Move::ClockHigh}});
        steps_.insert(steps_.end(), {{1, Move::DataLow}, {2, Move::ClockLow}, {0, Move::Started}});
    } else if (owns_bus_ && steps_.empty()) {
        queue_byte();
    }
    if (was_idle && !steps_.empty())
        clock_.set(alarm_, next_step_ = clock_.cycle() + cycles_to_next());
}

void Twi::queue_byte() {
    const bool acknowledge = (cpu_.at(control_) & twea) != 0;
    const unsigned bits = receiving_ ? (acknowledge ? 0x1FE : 0x1FF) : cpu_.at(data_register_) << 1 | 1;
    for (int bit = 8; bit >= 0; --bit) {
        steps_.insert(steps_.end(), {{1, (bits >> bit & 1) != 0 ? Move::DataHigh : Move::DataLow},
                                     {1, Move::ClockHigh},
                                     {2, Move::SampleAndClockLow}});
    }
    steps_.push_back({0, Move::Transferred});
}

Cycle Twi::period() const {
    return 16 + (Cycle{2} * cpu_.at(rate_) << 2 * (cpu_.at(status_) & prescaler_bits));
}

Cycle Twi::cycles_to_next() const {
    // A period that is not a multiple of four gives its remainder to the high half.
    const int quarters = steps_.front().quarter_bits_before;
    return quarters == 2 ? period() - 2 * (period() / 4) : std::max<Cycle>(1, quarters * (period() / 4));
}

void Twi::advance() {
    while (!steps_.empty()) {
        const Move move = steps_.front().move;
        steps_.pop_front();
        perform(move);
        if (!steps_.empty() && steps_.front().quarter_bits_before > 0)
            return clock_.set(alarm_, next_step_ += cycles_to_next());
    }
}

void Twi::perform(Move move) {
    switch (move) {
    case Move::SampleAndClockLow:
        sampled_ = sampled_ << 1 | (ports_.sample(pins_[1]) ? 1 : 0);
        [[fallthrough]];
    case Move::ClockLow:
    case Move::ClockHigh: clock_line_ = move == Move::ClockHigh; break;
    case Move::DataLow:
    case Move::DataHigh: data_line_ = move == Move::DataHigh; break;
    case Move::Started:
        interrupt(owns_bus_ ? 0x10 : 0x08);
        owns_bus_ = addressing_ = true;
        receiving_ = false;
        break;
    case Move::Transferred: finish_byte(); break;
    case Move::Stopped:
        owns_bus_ = false;
        cpu_.at(control_) &= static_cast<std::uint8_t>(~twsto);
        cpu_.at(status_) |= no_information;
        break;
    }
    drive_pins();
}

void Twi::finish_byte() {
    const auto byte = static_cast<std::uint8_t>(sampled_ >> 1);
    const bool reading = addressing_ ? (byte & 1) != 0 : receiving_;
    const int acknowledged_status = addressing_ ? (reading ? 0x40 : 0x18) : reading ? 0x50 : 0x28;
    cpu_.at(data_register_) = byte;
    receiving_ = reading;
    addressing_ = false;
    interrupt(static_cast<std::uint8_t>(acknowledged_status + ((sampled_ & 1) != 0 ? 8 : 0)));
}

void Twi::interrupt(std::uint8_t status) {
    cpu_.at(status_) = static_cast<std::uint8_t>(status | (cpu_.at(status_) & prescaler_bits));
    cpu_.at(control_) |= twint;
}

} // namespace lcdsim
