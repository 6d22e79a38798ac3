#include "sources/firmware/avr/peripherals/comparator.hpp"

#include <cstdint>

namespace lcdsim {
namespace {

// ACSR.
constexpr std::uint8_t acd = 0x80;
constexpr std::uint8_t acbg = 0x40;
constexpr std::uint8_t aco = 0x20;
constexpr std::uint8_t aci = 0x10;
constexpr std::uint8_t acie = 0x08;

} // namespace

Comparator::Comparator(const Silicon& silicon, const Adc* adc)
    : Peripheral(silicon), adc_(adc), control_(map_.address("ACSR")),
      uses_multiplexer_(map_.bit("ACME")), pins_{map_.pin("AIN", 0), map_.pin("AIN", 1)} {
    interrupts_.add({"ACI", {control_, aci}, {control_, acie}, [this] { cpu_.set({control_, aci}, false); }});
    polls_.follow(control_);
    cpu_.on_write(control_, [this](std::uint8_t value) {
        cpu_.at(control_) = after_clearing(cpu_.at(control_), value, cpu_.ones_written(value), aci, aco);
        compare();
    });
    for (const int pin : pins_)
        ports_.on_edge(pin, [this](bool /*rose*/) { compare(); });
}

void Comparator::compare() {
    const auto on_pin = [this](int pin) {
        return ports_.has(pin) && ports_.level(pin) ? Adc::supply_volts : 0;
    };
    const bool multiplexed =
        adc_ != nullptr && cpu_.is_set(uses_multiplexer_) && !cpu_.is_set({map_.address("ADCSRA"), 0x80});
    const double positive = cpu_.is_set({control_, acbg}) ? 1.1 : on_pin(pins_[0]);
    const double negative =
        multiplexed ? adc_->volts_on(cpu_.at(map_.address("ADMUX")) & 7) : on_pin(pins_[1]);
    const bool output = positive > negative && !cpu_.is_set({control_, acd});
    if (output == cpu_.is_set({control_, aco}))
        return;
    cpu_.set({control_, aco}, output);
    const unsigned edges = cpu_.at(control_) & 3U; // ACIS: 0 is either, 2 a fall and 3 a rise.
    if (edges == 0 || edges == (output ? 3U : 2U))
        interrupts_.raise({control_, aci});
}

} // namespace lcdsim
