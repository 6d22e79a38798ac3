#include "sources/firmware/avr/peripherals/adc.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string_view>
#include <utility>

namespace lcdsim {
namespace {

// ADCSRA.
constexpr std::uint8_t aden = 0x80;
constexpr std::uint8_t adsc = 0x40;
constexpr std::uint8_t adate = 0x20;
constexpr std::uint8_t adif = 0x10;
constexpr std::uint8_t adie = 0x08;

} // namespace

Adc::Adc(const Silicon& silicon)
    : Peripheral(silicon), control_(map_.address("ADCSRA")), multiplexer_(map_.address("ADMUX")),
      low_(map_.address("ADCL")), left_adjusted_(map_.bit("ADLAR")), trigger_(map_.bit("ADTS0")),
      upper_channels_(map_.bit("MUX5")), alarm_(clock_.make_alarm([this] { finish(); })) {
    interrupts_.add({"ADIF", {control_, adif}, {control_, adie}, [this] {
                         cpu_.set({control_, adif}, false);
                     }});
    polls_.follow(control_);
    cpu_.on_write(control_, [this](std::uint8_t value) { write_control(value); });
    const auto adjusted = [this] { return cpu_.is_set(left_adjusted_) ? result_ << 6 : result_; };
    cpu_.on_read(low_, [adjusted] { return static_cast<std::uint8_t>(adjusted()); });
    cpu_.on_read(low_ + 1, [adjusted] { return static_cast<std::uint8_t>(adjusted() >> 8); });
    interrupts_.on_rise = [this](Bit flag) {
        if ((cpu_.at(control_) & (aden | adate | adsc)) == (aden | adate) && is_trigger(flag))
            start();
    };
}

void Adc::reset() {
    result_ = 0;
    is_first_ = true;
}

bool Adc::is_trigger(Bit flag) const {
    constexpr std::array<std::string_view, 8> sources{"",     "",      "INTF0", "OCF0A",
                                                      "TOV0", "OCF1B", "TOV1",  "ICF1"};
    const Bit chosen = map_.bit(sources[cpu_.field(trigger_, 3)]);
    return chosen.address == flag.address && chosen.mask == flag.mask;
}

void Adc::write_control(std::uint8_t value) {
    const bool was_busy = cpu_.is_set({control_, adsc});
    cpu_.at(control_) = after_clearing(cpu_.at(control_), value, cpu_.ones_written(value), adif, adsc);
    if ((value & aden) == 0) {
        is_first_ = true;
        cpu_.set({control_, adsc}, false);
        clock_.cancel(alarm_);
    } else if ((value & adsc) != 0 && !was_busy) {
        start();
    }
}

void Adc::start_for_sleep() {
    if ((cpu_.at(control_) & (aden | adsc | adate)) == aden)
        start();
}

void Adc::start() {
    cpu_.set({control_, adsc}, true);
    // The datasheet's scale is 1024. Release 1.0's 1023 is within its accuracy, and scenarios rely on it.
    converting_ =
        static_cast<unsigned>(std::clamp(input_volts() * 1023 / reference_volts() + 1e-9, 0.0, 1023.0));
    const int divisor = 1 << std::max(cpu_.at(control_) & 7, 1);
    clock_.set(alarm_,
               clock_.now() + span_of(divisor * (std::exchange(is_first_, false) ? 25 : 13), clock_.hertz()));
}

void Adc::finish() {
    result_ = converting_;
    cpu_.set({control_, adsc}, false);
    cpu_.set({control_, adif}, true);
    if (cpu_.is_set({control_, adate}) && cpu_.field(trigger_, 3) == 0)
        start();
}

double Adc::volts_on(std::size_t channel) const {
    const int pin = map_.pin("ADC", channel);
    if (channel < most_channels && inputs_[channel])
        return inputs_[channel].value_or(0);
    return ports_.has(pin) && ports_.level(pin) ? supply_volts : 0;
}

double Adc::input_volts() {
    const AvrFamily& family = *cpu_.part.family;
    const unsigned code =
        cpu_.at(multiplexer_) & (std::bit_ceil(std::min<unsigned>(family.bandgap_channel, 0x21)) - 1);
    if (code == family.bandgap_channel && !cpu_.is_set(upper_channels_))
        return family.layout->is_modern ? 1.1 : 1.23;
    const std::size_t count = map_.pins("ADC").size();
    // The ATtiny13 has two bits of MUX, with ADLAR above them.
    const std::size_t channel =
        family.bandgap_channel == 0xFF ? code % 4 : code + (cpu_.is_set(upper_channels_) ? 8 : 0);
    if (channel >= count || (upper_channels_ && code >= 8))
        return 0;
    const int pin = map_.pin("ADC", channel);
    if (!inputs_[channel] && ports_.is_open(pin))
        read_open_[channel] = clock_.now();
    return volts_on(channel);
}

double Adc::reference_volts() const {
    const unsigned select = cpu_.at(multiplexer_) >> 6;
    if (cpu_.part.family->bandgap_channel == 0xFF)
        return select % 2 == 1 ? 1.1 : supply_volts;
    if (select < 2)
        return supply_volts;
    return cpu_.is_set(map_.bit("REFS2")) ? 2.56 : select == 3 ? cpu_.part.family->reference_volts : 1.1;
}

} // namespace lcdsim
