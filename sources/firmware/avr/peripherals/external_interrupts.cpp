#include "sources/firmware/avr/peripherals/external_interrupts.hpp"

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <fmt/format.h>

namespace lcdsim {

ExternalInterrupts::ExternalInterrupts(const Silicon& silicon) : Peripheral(silicon) {
    for (int number = 0; number < 8; ++number) {
        if (const int pin = map_.pin("INT", number); ports_.has(pin))
            add_line(number, pin);
        if (map_.vector(fmt::format("PCIF{}", number)) != 0)
            add_group(number, map_.pins(fmt::format("PCINT{}", number)));
    }
}

void ExternalInterrupts::add_line(int number, int pin) {
    enum Sense : std::uint8_t { Low, Change, Fall, Rise };
    // The older parts' INT2 has one bit, which chooses the edge.
    const Bit edge_only = map_.bit(fmt::format("ISC{}", number));
    const Bit sense_bits = edge_only ? edge_only : map_.bit(fmt::format("ISC{}0", number));
    const auto sense = [this, edge_only, sense_bits] {
        return edge_only ? Fall + cpu_.field(edge_only, 1) : cpu_.field(sense_bits, 2);
    };
    const std::string name = fmt::format("INTF{}", number);
    const Bit flag =
        interrupts_.add_flagged(name, [this, pin, sense] { return sense() == Low && !ports_.level(pin); });
    const Bit enable = interrupts_.find(name)->enable;
    lines_.push_back({pin, enable, enable});
    polls_.follow(flag.address);
    cpu_.after_write(sense_bits.address, [] {});
    ports_.on_edge(pin, [this, flag, enable, sense](bool rose) {
        if (sense() == Change || sense() == (rose ? Rise : Fall)) {
            interrupts_.raise(flag);
        } else if (sense() == Low && cpu_.is_set(enable)) {
            cpu_.call_attention();
        }
    });
}

void ExternalInterrupts::add_group(int number, std::span<const int> pins) {
    const std::string name = fmt::format("PCIF{}", number);
    const Bit flag = interrupts_.add_flagged(name);
    const Bit enable = interrupts_.find(name)->enable;
    for (std::size_t index = 0; index < pins.size(); ++index) {
        const Bit selected{map_.address(fmt::format("PCMSK{}", number)),
                           static_cast<std::uint8_t>(1U << index)};
        lines_.push_back({pins[index], enable, selected});
        ports_.on_edge(pins[index], [this, flag, selected](bool /*rose*/) {
            if (cpu_.is_set(selected))
                interrupts_.raise(flag);
        });
    }
}

std::vector<int> ExternalInterrupts::armed_pins() const {
    std::vector<int> pins;
    for (const Armed& line : lines_) {
        if (cpu_.is_set(line.enable) && cpu_.is_set(line.selected))
            pins.push_back(line.pin);
    }
    return pins;
}

} // namespace lcdsim
