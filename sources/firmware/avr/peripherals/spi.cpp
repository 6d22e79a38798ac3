#include "sources/firmware/avr/peripherals/spi.hpp"

#include <array>
#include <cstdint>

namespace lcdsim {
namespace {

// SPCR.
constexpr std::uint8_t spie = 0x80;
constexpr std::uint8_t spe = 0x40;
constexpr std::uint8_t dord = 0x20;
constexpr std::uint8_t mstr = 0x10;
constexpr std::uint8_t cpol = 0x08;
constexpr std::uint8_t cpha = 0x04;
// SPSR.
constexpr std::uint8_t spif = 0x80;
constexpr std::uint8_t wcol = 0x40;
constexpr std::uint8_t spi2x = 0x01;

enum SpiPin : std::uint8_t { SlaveSelect, MasterOut, MasterIn, SerialClock };

} // namespace

Spi::Spi(const Silicon& silicon)
    : Peripheral(silicon), control_(map_.address("SPCR")), status_(map_.address("SPSR")),
      pins_(map_.pins("SPI")), alarm_(clock_.make_alarm([this] { clock_edge(); })) {
    interrupts_.add({"SPIF", {status_, spif}, {control_, spie}, [this] {
                         cpu_.set({status_, spif}, false);
                     }});
    polls_.follow(status_);
    cpu_.after_write(control_, [this] { take_pins(); });
    cpu_.on_write(status_, [this](std::uint8_t value) { cpu_.set({status_, spi2x}, (value & spi2x) != 0); });
    cpu_.on_write(map_.address("SPDR"), [this](std::uint8_t byte) { start(byte); });
    cpu_.on_read(map_.address("SPDR"), [this] {
        acknowledge();
        return received_;
    });
}

void Spi::reset() {
    edges_left_ = 0;
}

bool Spi::is_master() const {
    return (cpu_.at(control_) & (spe | mstr)) == (spe | mstr);
}

void Spi::take_pins() {
    const auto output = [](bool high) { return high ? Hold::HighIfOutput : Hold::LowIfOutput; };
    const Hold as_slave = cpu_.is_set({control_, spe}) ? Hold::Input : Hold::None;
    ports_.hold(pins_[MasterOut], PinOwner::Spi, is_master() ? output(data_out_) : as_slave);
    ports_.hold(pins_[SerialClock], PinOwner::Spi,
                is_master() ? output(cpu_.is_set({control_, cpol}) != (edges_left_ % 2 == 1)) : as_slave);
    ports_.hold(pins_[MasterIn], PinOwner::Spi, is_master() ? Hold::Input : Hold::None);
    ports_.hold(pins_[SlaveSelect], PinOwner::Spi, is_master() ? Hold::None : as_slave);
}

void Spi::acknowledge() {
    if (!cpu_.is_set({status_, spif | wcol}))
        return;
    cpu_.set({status_, spif | wcol}, false);
    cpu_.call_attention();
}

Cycle Spi::half_bit() const {
    constexpr std::array<Cycle, 4> divisors{4, 16, 64, 128};
    return divisors[cpu_.at(control_) & 3] / (cpu_.is_set({status_, spi2x}) ? 4 : 2);
}

void Spi::start(std::uint8_t byte) {
    if (edges_left_ > 0)
        return cpu_.set({status_, wcol}, true);
    acknowledge();
    if (!is_master())
        return;
    circuit_.transfer_started();
    shifter_ = byte;
    edges_left_ = 16;
    if (!cpu_.is_set({control_, cpha}))
        put_next_bit();
    clock_.set(alarm_, next_edge_ = clock_.cycle() + 1 + half_bit());
}

void Spi::put_next_bit() {
    data_out_ = (shifter_ & (cpu_.is_set({control_, dord}) ? 0x01 : 0x80)) != 0;
    take_pins();
}

void Spi::clock_edge() {
    const bool samples = (edges_left_ % 2 == 0) != cpu_.is_set({control_, cpha});
    --edges_left_;
    take_pins();
    if (samples) {
        const unsigned bit = ports_.sample(pins_[MasterIn]) ? 1 : 0;
        shifter_ = static_cast<std::uint8_t>(cpu_.is_set({control_, dord}) ? shifter_ >> 1 | bit << 7
                                                                           : shifter_ << 1 | bit);
    } else if (edges_left_ > 0) {
        put_next_bit();
    }
    if (edges_left_ > 0)
        return clock_.set(alarm_, next_edge_ += half_bit());
    received_ = shifter_;
    cpu_.set({status_, spif}, true);
}

} // namespace lcdsim
