#include "sources/firmware/stm32/pins.hpp"

#include <bit>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

namespace lcdsim::stm32 {
namespace {

using Op = Instruction::Op;

/// The bits of the running load that the next few instructions test; 0 if they do not show it.
unsigned tested_bits(Core& core) {
    constexpr int farthest = 6;
    Registers values = core.registers();
    Instruction next = core.instruction_at(core.address());
    int holder = next.result;
    unsigned shift = 0;
    for (int count = 0; count < farthest && !next.has(Instruction::Branches) && shift < 16; ++count) {
        next = core.instruction_at(values[program_counter] += next.size);
        const bool takes_it = next.left == holder || next.right == holder;
        if (takes_it && next.op == Op::And)
            return (next.left == holder ? next.right_operand(values) : values[next.left]) << shift & 0xFFFF;
        if (takes_it && next.op == Op::ShiftLeft)
            return next.constant >= 16 ? 0x8000'0000U >> next.constant << shift & 0xFFFF : 0;
        if (takes_it && (next.op == Op::ShiftRight || next.op == Op::Extend || next.op == Op::Move)) {
            shift += next.constant;
            holder = next.result;
        } else if (next.result == no_register || next.result == program_counter || next.op == Op::Store) {
            continue;
        } else if (next.op == Op::Load && next.left != program_counter) {
            values[next.result] =
                core.memory.read(next.address(values), std::min<unsigned>(next.bytes, 4)).value_or(0);
        } else if (next.op == Op::Move || next.op == Op::Extend) {
            values[next.result] = next.right_operand(values);
        } else {
            values[next.result] = next.op == Op::ShiftLeft ? values[next.left] << next.constant : 0;
        }
    }
    return 0;
}

} // namespace

/// An open input follows its internal pull, or else a presumed one, and is otherwise taken as low.
unsigned Pins::Port::combine(Drive module) const {
    const unsigned rests_high =
        setting.pull_up | (presumed_high & ~setting.pull_down) | released() | i2c.driven;
    return drive.over(strong.over(module.over(weak.over(rests_high)))) & ~setting.analog;
}

void Pins::set_up(int port, const Setting& setting, unsigned levels) {
    ports_[port].setting = setting;
    ports_[port].once_outputs |= setting.outputs;
    ports_[port].i2c.driven &= setting.alternates;
    set_outputs(port, levels);
}

void Pins::set_outputs(int port, unsigned levels) {
    if (const unsigned changed = (ports_[port].output_levels ^ levels) & 0xFFFF;
        std::has_single_bit(changed)) {
        std::uint8_t& changes = ports_[port].lone_changes[std::countr_zero(changed)];
        changes = static_cast<std::uint8_t>(std::min(changes + 1, 255));
    }
    ports_[port].output_levels = levels;
    update(port, core_.clock.now());
}

void Pins::give_to_debugger(int port, unsigned pins) {
    ports_[port].debug = pins;
    update(port, core_.clock.now());
}

void Pins::presume_pull_ups(int port, unsigned pins) {
    ports_[port].presumed_high = pins;
    // The resistor has always been there, so there is no edge.
    ports_[port].levels = ports_[port].combine({});
}

std::optional<unsigned> Pins::function_of(int pin) const {
    const Setting& setting = ports_[pin / 16].setting;
    if ((setting.alternates >> pin % 16 & 1) == 0)
        return std::nullopt;
    return static_cast<unsigned>(setting.functions >> 4 * (pin % 16) & 15);
}

void Pins::hold_for_i2c(int pin, bool is_high, Time when) {
    Port& port = ports_[pin / 16];
    const unsigned mask = 1U << pin % 16 & port.setting.alternates;
    port.i2c = {Drive{is_high ? mask : 0, mask}.over(port.i2c.level), port.i2c.driven | mask};
    update(pin / 16, when);
}

void Pins::update(int number, Time when) {
    Port& port = ports_[number];
    const unsigned not_let_go = ~(port.setting.open_drain & port.output_levels);
    const unsigned outputs = port.setting.outputs & not_let_go & ~port.debug;
    const Drive drive{port.output_levels & outputs, outputs | (port.i2c.driven & ~port.i2c.level)};
    // A pin that a peripheral has taken over may still be written as if it were an output.
    const unsigned meant =
        (port.setting.outputs | (port.setting.alternates & port.once_outputs & ~port.i2c.driven)) &
        not_let_go;
    const Drive wanted{port.output_levels & meant, meant};
    const unsigned changed = (drive.level ^ port.drive.level) | (drive.driven ^ port.drive.driven) |
                             (wanted.level ^ port.wanted.level) | (wanted.driven ^ port.wanted.driven);
    port.drive = drive;
    port.wanted = wanted;
    if (const bool in_low = (changed & 0xFF) != 0; changed != 0)
        circuit_.ports_changed(when, 2 * number + (in_low ? 0 : 1), in_low && changed > 0xFF ? 2 : 1);
    follow_levels(number);
}

void Pins::follow_levels(int number) {
    Port& port = ports_[number];
    const unsigned levels = port.combine({});
    if (const unsigned edges = (std::exchange(port.levels, levels) ^ levels) & ~port.i2c.driven; edges != 0) {
        for (const auto& listener : listeners)
            listener(number, edges);
    }
}

void Pins::set_outside(int pin, std::optional<bool> level, bool is_weak) {
    Port& port = ports_[pin / 16];
    const unsigned mask = 1U << pin % 16;
    for (Drive* const source : {&port.strong, &port.weak}) {
        const unsigned drives = level && is_weak == (source == &port.weak) ? mask : 0;
        *source = {(source->level & ~mask) | (level == true ? drives : 0), (source->driven & ~mask) | drives};
    }
    follow_levels(pin / 16);
}

unsigned Pins::read(int number) {
    Port& port = ports_[number];
    const Time now = core_.clock.now();
    Drive module;
    for (int half = 0; half < 2; ++half) {
        const Circuit::Answer answer = circuit_.answer(now, 2 * number + half);
        module = {module.level | answer.drive.level << 8 * half,
                  module.driven | answer.drive.driven << 8 * half};
        core_.watch.effects += answer.may_change ? 1 : 0;
    }
    if (port.i2c.driven != 0)
        core_.watch.holds_until(core_.clock.next_alarm());
    const unsigned levels = port.combine(module);
    const Setting& setting = port.setting;
    const unsigned tested = tested_bits(core_);
    // Where the code does not show which bits it wants, those with a pull are the likely ones.
    const unsigned looked_at = (tested != 0 ? tested : setting.pull_up | setting.pull_down | module.driven) &
                               ~(port.drive.driven | setting.alternates | setting.analog);
    port.read_as_input |= looked_at;
    port.read_open |= looked_at & ~(module.driven | port.strong.driven | port.weak.driven | port.released());
    for (unsigned left = looked_at; left != 0; left &= left - 1) {
        Look& look = looks_[16 * number + std::countr_zero(left)];
        const bool level = (levels >> std::countr_zero(left) & 1) != 0;
        look = {now, look.level == level && look.last != long_ago ? look.since : now, level};
    }
    return levels;
}

bool Pins::sample(int pin, Time when) {
    const PortDrive half = circuit_.answer(when, pin / 8).drive;
    const unsigned shift = pin & 8;
    return (ports_[pin / 16].combine({unsigned{half.level} << shift, unsigned{half.driven} << shift}) >>
                pin % 16 &
            1) != 0;
}

PortState Pins::half_port(int number) const {
    const Port& port = ports_[number / 2];
    const auto half = [number](unsigned pins) { return static_cast<std::uint8_t>(pins >> 8 * (number % 2)); };
    return {{half(port.drive.level), half(port.drive.driven)},
            {half(port.wanted.level), half(port.wanted.driven)},
            half(port.debug | port.setting.alternates),
            half(port.i2c.driven),
            half(port.released())};
}

PinState Pins::state(int pin) const {
    const Port& port = ports_[pin / 16];
    const auto has = [pin](unsigned pins) { return (pins >> pin % 16 & 1) != 0; };
    const unsigned on_board = port.strong.driven | port.weak.driven;
    PinState state{true,          has(port.levels),        !has(port.drive.driven | on_board),
                   has(on_board), has(port.read_as_input), has(port.read_open)};
    constexpr int changes_of_three_strobes = 6;
    state.is_pulsed_in_vain = !has(port.once_outputs | port.setting.alternates) &&
                              port.lone_changes[pin % 16] >= changes_of_three_strobes;
    if (has(port.debug | port.setting.alternates))
        state.owner = has(port.debug)        ? PinOwner::Jtag
                      : has(port.i2c.driven) ? PinOwner::Twi
                                             : PinOwner::Alternate;
    return state;
}

} // namespace lcdsim::stm32
