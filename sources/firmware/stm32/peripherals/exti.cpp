#include "sources/firmware/stm32/peripherals/exti.hpp"

#include <bit>

#include <algorithm>

namespace lcdsim::stm32 {

Exti::Exti(const Silicon& silicon, const Block& its_block, const Peripheral& system)
    : Peripheral(silicon, its_block,
                 its_block.base == 0x4002'1800 ? "RTSR1 FTSR1 SWIER1 RPR1 FPR1"
                                               : "IMR EMR RTSR FTSR SWIER PR"),
      system_(system), picks_ports_(block.base == 0x4002'1800),
      layout_(picks_ports_ ? Layout{0x80, 0x00, 0x04, 0x08, {0x10, 0x0C}}
                           : Layout{0x00, 0x08, 0x0C, 0x10, {0x14, 0x14}}) {
    for (int line = 0; line < 16; ++line) {
        lines_.push_back({silicon.family.core == CoreKind::M0 ? (line < 2   ? 5
                                                                 : line < 4 ? 6
                                                                            : 7)
                                                              : (line < 5    ? 6 + line
                                                                 : line < 10 ? 23
                                                                             : 40)});
    }
    silicon.pins.listeners.emplace_back([this](int port, unsigned edges) { follow(port, edges); });
}

void Exti::reset() {
    Peripheral::reset();
    pending_ = {};
    presume_pull_ups();
    update();
}

std::uint32_t Exti::read(std::uint32_t offset) {
    return at(offset) | (offset == layout_.pending[0] ? pending_[0] : 0) |
           (offset == layout_.pending[1] ? pending_[1] : 0);
}

void Exti::write(std::uint32_t offset, std::uint32_t value) {
    for (std::size_t edge = 0; edge < 2; ++edge)
        pending_[edge] &= offset == layout_.pending[edge] ? ~value : ~0U;
    if (offset == layout_.software) {
        pending_[1] |= value & at(layout_.mask) & 0xFFFF;
    } else if (offset != layout_.pending[0] && offset != layout_.pending[1]) {
        at(offset) = value;
        presume_pull_ups();
    }
    update();
}

int Exti::port_of(int line) const {
    return static_cast<int>(picks_ports_ ? field(0x60 + line / 4 * 4, 8 * (line % 4), 4)
                                         : system_.field(0x08 + line / 4 * 4, 4 * (line % 4), 4));
}

void Exti::follow(int port, unsigned edges) {
    for (unsigned left = edges & at(layout_.mask); left != 0; left &= left - 1) {
        const int line = std::countr_zero(left);
        const bool has_risen = silicon_.pins.level(16 * port + line);
        if (port_of(line) != port || !has(has_risen ? layout_.rising : layout_.falling, bit(line)))
            continue;
        pending_[has_risen ? 1 : 0] |= bit(line);
        update();
    }
}

/// Firmware that listens for a pin to fall, and not to rise, expects it to rest high.
void Exti::presume_pull_ups() {
    std::array<unsigned, Pins::most_ports> pins{};
    for (int line = 0; line < 16; ++line) {
        if (has(layout_.falling, bit(line)) && !has(layout_.rising, bit(line)) &&
            port_of(line) < silicon_.family.ports)
            pins.at(port_of(line)) |= bit(line);
    }
    for (int port = 0; port < silicon_.family.ports; ++port)
        silicon_.pins.presume_pull_ups(port, pins.at(port));
}

void Exti::update() {
    for (int line = 0; line < 16; ++line)
        silicon_.interrupts.drive(lines_[line], has(layout_.mask, (pending_[0] | pending_[1]) & bit(line)));
}

std::vector<int> Exti::armed_pins() const {
    std::vector<int> pins;
    for (int line = 0; line < 16; ++line) {
        if (has(layout_.mask, bit(line) & (at(layout_.rising) | at(layout_.falling))) &&
            port_of(line) < silicon_.family.ports &&
            silicon_.interrupts.enabled[exception::first_interrupt + lines_[line].interrupt])
            pins.push_back(16 * port_of(line) + line);
    }

    return pins;
}

} // namespace lcdsim::stm32
