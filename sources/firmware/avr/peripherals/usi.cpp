#include "sources/firmware/avr/peripherals/usi.hpp"

#include <cstdint>

#include <fmt/format.h>

namespace lcdsim {
namespace {

// USICR; the two enables lie where USISR has their flags.
constexpr std::uint8_t usiwm1 = 0x20;
constexpr std::uint8_t usiwm0 = 0x10;
constexpr std::uint8_t usics1 = 0x08;
constexpr std::uint8_t usics0 = 0x04;
constexpr std::uint8_t usiclk = 0x02;
constexpr std::uint8_t usitc = 0x01;
// USISR.
constexpr std::uint8_t usisif = 0x80;
constexpr std::uint8_t usioif = 0x40;
constexpr std::uint8_t usipf = 0x20;
constexpr std::uint8_t usidc = 0x10;
constexpr std::uint8_t usi_counter = 0x0F;

} // namespace

Usi::Usi(const Silicon& silicon)
    : Peripheral(silicon), control_(map_.address("USICR")), status_(map_.address("USISR")),
      data_(map_.address("USIDR")), buffer_(map_.address("USIBR")), data_in_(map_.pin("USI", 0)),
      data_out_(map_.pin("USI", 1)), clock_pin_(map_.pin("USI", 2)) {
    port_ = map_.address(fmt::format("PORT{:c}", 'A' + clock_pin_ / 8));
    interrupts_.add({"USISIF", {status_, usisif}, {control_, usisif}});
    interrupts_.add({"USIOIF", {status_, usioif}, {control_, usioif}});
    cpu_.on_write(control_, [this](std::uint8_t value) { write_control(value); });
    cpu_.on_write(status_, [this](std::uint8_t value) {
        cpu_.at(status_) =
            after_clearing(cpu_.at(status_), value, cpu_.ones_written(value), usisif | usioif | usipf, usidc);
    });
    cpu_.on_read(status_, [this] {
        cpu_.set({status_, usidc}, has_two_wires() && cpu_.is_set({data_, 0x80}) != ports_.sample(data_in_));
        polls_.note(status_, cpu_.at(status_), polls_.tested_bits());
        return cpu_.at(status_);
    });
    for (const Address address : {data_, port_})
        cpu_.after_write(address, [this] { drive(); });

    ports_.on_edge(clock_pin_, [this](bool rose) { on_clock_pin(rose); });
    ports_.on_edge(data_in_, [this](bool rose) {
        if (has_two_wires() && ports_.level(clock_pin_))
            interrupts_.raise({status_, rose ? usipf : usisif});
    });
}

void Usi::reset() {
    latch_ = counts_strobes_ = false;
}

bool Usi::has_two_wires() const {
    return cpu_.is_set({control_, usiwm1});
}

void Usi::write_control(std::uint8_t value) {
    cpu_.at(control_) = static_cast<std::uint8_t>(value & ~(usiclk | usitc));
    counts_strobes_ = (value & usiclk) != 0;
    drive();
    if ((value & usitc) != 0) {
        cpu_.write(port_, static_cast<std::uint8_t>(cpu_.at(port_) ^ 1U << clock_pin_ % 8));
        if ((value & usics1) != 0 && counts_strobes_)
            count();
    }
    if ((value & (usics1 | usics0 | usiclk)) == usiclk) {
        shift();
        count();
        drive();
    }
}

void Usi::on_clock_pin(bool rose) {
    if (!cpu_.is_set({control_, usics1}))
        return;
    if (rose != cpu_.is_set({control_, usics0}))
        shift();
    if (!counts_strobes_)
        count();
    drive();
}

void Usi::shift() {
    cpu_.at(data_) = static_cast<std::uint8_t>(cpu_.at(data_) << 1 | (ports_.sample(data_in_) ? 1 : 0));
}

void Usi::count() {
    const unsigned next = (cpu_.at(status_) + 1U) & usi_counter;
    cpu_.at(status_) = static_cast<std::uint8_t>((cpu_.at(status_) & ~usi_counter) | next);
    if (next != 0)
        return;
    interrupts_.raise({status_, usioif});
    if (buffer_ != 0)
        cpu_.at(buffer_) = cpu_.at(data_);
}

void Usi::drive() {
    // With an external clock, the output latch is open only in the half cycle before the shift.
    if (!cpu_.is_set({control_, usics1}) || ports_.level(clock_pin_) == cpu_.is_set({control_, usics0}))
        latch_ = cpu_.is_set({data_, 0x80});
    const bool has_three_wires = (cpu_.at(control_) & (usiwm1 | usiwm0)) == usiwm0;
    ports_.hold(data_out_, PinOwner::Usi,
                !has_three_wires ? Hold::None
                : latch_         ? Hold::HighIfOutput
                                 : Hold::LowIfOutput);
    const auto open_drain = [this](int pin, bool lets_go) {
        if (!has_two_wires())
            return Hold::None;
        return lets_go && (cpu_.at(port_) >> pin % 8 & 1) != 0 ? Hold::Released : Hold::LowIfOutput;
    };
    ports_.hold(data_in_, PinOwner::Usi, open_drain(data_in_, latch_));
    ports_.hold(clock_pin_, PinOwner::Usi, open_drain(clock_pin_, true));
}

} // namespace lcdsim
