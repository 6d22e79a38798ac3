#include "sources/firmware/avr/peripherals/twi.hpp"

#include "sources/firmware/avr/simavr.hpp"

namespace lcdsim {
namespace {

// TWCR's bits and the status codes, from the ATmega328P datasheet's chapter on the TWI.
constexpr std::uint8_t twint = 0x80;
constexpr std::uint8_t twea = 0x40;
constexpr std::uint8_t twsta = 0x20;
constexpr std::uint8_t twsto = 0x10;
constexpr std::uint8_t twen = 0x04;
constexpr std::uint8_t twie = 0x01;
constexpr std::uint8_t prescaler_bits = 0x03;
constexpr std::uint8_t no_information = 0xF8;

} // namespace

struct Twi::Hooks {
    static void control(avr_t* /*avr*/, avr_io_addr_t /*address*/, std::uint8_t value, void* twi) {
        static_cast<Twi*>(twi)->mcu_.guarded([&] { static_cast<Twi*>(twi)->write_control(value); });
    }
    static void status(avr_t* avr, avr_io_addr_t address, std::uint8_t value, void* /*twi*/) {
        avr->data[address] =
            static_cast<std::uint8_t>((avr->data[address] & ~prescaler_bits) | (value & prescaler_bits));
    }
    static avr_cycle_count_t timer(avr_t* /*avr*/, avr_cycle_count_t when, void* twi) {
        const std::uint64_t cycles = static_cast<Twi*>(twi)->advance();
        return cycles == 0 ? 0 : when + cycles;
    }
};

Twi::Twi(Mcu& mcu, avr_twi_t& registers) : mcu_(mcu), registers_(registers), pins_(mcu.target_.twi_pins()) {
    avr_t& avr = *mcu.avr_;
    avr.io[AVR_DATA_TO_IO(registers.r_twcr)].w = {this, Hooks::control};
    avr.io[AVR_DATA_TO_IO(registers.r_twsr)].w = {this, Hooks::status};
    avr.io[AVR_DATA_TO_IO(registers.r_twdr)].w = {};
    avr.io[AVR_DATA_TO_IO(registers.r_twdr)].r = {};
    registers.twi.raise_sticky = 1;
    reset();
}

std::uint8_t& Twi::at(std::uint16_t address) const {
    return mcu_.avr_->data[address];
}

void Twi::reset() {
    steps_.clear();
    enabled_ = owns_bus_ = false;
    clock_ = data_ = true;
    at(registers_.r_twsr) |= no_information;
}

void Twi::override_port(int port, PortDrive& drive) const {
    if (!enabled_ || port != pins_[0] / 8)
        return;
    const unsigned clock = 1U << pins_[0] % 8;
    const unsigned data = 1U << pins_[1] % 8;
    drive.level = static_cast<std::uint8_t>(drive.level & ~(clock | data));
    drive.driven = static_cast<std::uint8_t>((drive.driven & ~(clock | data)) | (clock_ ? 0 : clock) |
                                             (data_ ? 0 : data));
}

void Twi::write_control(std::uint8_t value) {
    avr_t* const avr = mcu_.avr_.get();
    std::uint8_t& control = at(registers_.r_twcr);
    const bool go = (value & twint) != 0;
    const bool was_idle = steps_.empty();
    control = static_cast<std::uint8_t>((value & ~twint) | (go ? 0 : control & twint) |
                                        (was_idle ? 0 : control & twsto));
    if (go)
        avr_clear_interrupt(avr, &registers_.twi);
    if ((control & twint) != 0 && (control & twie) != 0)
        avr_raise_interrupt(avr, &registers_.twi);
    if ((value & twen) == 0)
        reset();
    enabled_ = (value & twen) != 0;
    mcu_.update_port(pins_[0] / 8);
    if (!go || !enabled_ || steps_.size() > 32)
        return;

    if ((value & twsto) != 0 && owns_bus_) {
        steps_.insert(steps_.end(),
                      {{1, Move::DataLow}, {1, Move::ClockHigh}, {2, Move::DataHigh}, {1, Move::Stopped}});
    } else if (was_idle) {
        control &= static_cast<std::uint8_t>(~twsto);
    }
    if ((value & twsta) != 0) {
        mcu_.circuit_.twi_started();
        if (owns_bus_ && steps_.empty())
            steps_.insert(steps_.end(), {{1, Move::DataHigh}, {1, Move::ClockHigh}});
        steps_.insert(steps_.end(), {{1, Move::DataLow}, {2, Move::ClockLow}, {0, Move::Started}});
    } else if (owns_bus_ && steps_.empty()) {
        queue_byte();
    }
    if (was_idle && !steps_.empty())
        avr_cycle_timer_register(avr, cycles_to_next(), Hooks::timer, this);
}

void Twi::queue_byte() {
    const bool acknowledge = (at(registers_.r_twcr) & twea) != 0;
    const unsigned bits = receiving_ ? (acknowledge ? 0x1FE : 0x1FF) : at(registers_.r_twdr) << 1 | 1;
    for (int bit = 8; bit >= 0; --bit) {
        steps_.insert(steps_.end(), {{1, (bits >> bit & 1) != 0 ? Move::DataHigh : Move::DataLow},
                                     {1, Move::ClockHigh},
                                     {2, Move::SampleAndClockLow}});
    }
    steps_.push_back({0, Move::Transferred});
}

std::uint64_t Twi::cycles_to_next() const {
    const std::uint64_t period =
        16 + (std::uint64_t{2} * at(registers_.r_twbr) << 2 * (at(registers_.r_twsr) & prescaler_bits));
    // A period that is not a multiple of four gives its remainder to the high half.
    const int quarters = steps_.front().quarter_bits_before;
    return quarters == 2 ? period - 2 * (period / 4) : std::max<std::uint64_t>(1, quarters * (period / 4));
}

std::uint64_t Twi::advance() {
    while (!steps_.empty()) {
        const Move move = steps_.front().move;
        steps_.pop_front();
        perform(move);
        if (!steps_.empty() && steps_.front().quarter_bits_before > 0)
            return cycles_to_next();
    }
    return 0;
}

void Twi::perform(Move move) {
    switch (move) {
    case Move::SampleAndClockLow:
        sampled_ = sampled_ << 1 | (mcu_.read_port(pins_[1] / 8) >> pins_[1] % 8 & 1);
        [[fallthrough]];
    case Move::ClockLow:
    case Move::ClockHigh: clock_ = move == Move::ClockHigh; break;
    case Move::DataLow:
    case Move::DataHigh: data_ = move == Move::DataHigh; break;
    case Move::Started:
        interrupt(owns_bus_ ? 0x10 : 0x08);
        owns_bus_ = addressing_ = true;
        receiving_ = false;
        break;
    case Move::Transferred: finish_byte(); break;
    case Move::Stopped:
        owns_bus_ = false;
        at(registers_.r_twcr) &= static_cast<std::uint8_t>(~twsto);
        at(registers_.r_twsr) |= no_information;
        break;
    }
    mcu_.update_port(pins_[0] / 8);
}

void Twi::finish_byte() {
    const auto byte = static_cast<std::uint8_t>(sampled_ >> 1);
    const bool reading = addressing_ ? (byte & 1) != 0 : receiving_;
    const int acknowledged_status = addressing_ ? (reading ? 0x40 : 0x18) : reading ? 0x50 : 0x28;
    at(registers_.r_twdr) = byte;
    receiving_ = reading;
    addressing_ = false;
    interrupt(static_cast<std::uint8_t>(acknowledged_status + ((sampled_ & 1) != 0 ? 8 : 0)));
}

void Twi::interrupt(std::uint8_t status) {
    at(registers_.r_twsr) = static_cast<std::uint8_t>(status | (at(registers_.r_twsr) & prescaler_bits));
    at(registers_.r_twcr) |= twint;
    avr_raise_interrupt(mcu_.avr_.get(), &registers_.twi);
}

} // namespace lcdsim
