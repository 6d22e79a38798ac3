#include "panel/optics/display.hpp"

#include <utility>
#include <vector>

namespace lcdsim {

Display::Display(Hardware hardware, const Conditions& conditions, bool with_glass, Time now)
    : controllers_{Controller(*hardware.chip, hardware.fosc, pin::e),
                   Controller(*hardware.chip, hardware.fosc, pin::e2)},
      units_(hardware.module->layout.units()), hardware_(std::move(hardware)), conditions_(conditions) {
    conditions_.powered = false;
    if (with_glass)
        glass_.assign(units_, Glass(module().layout.positions(), Optics(module(), conditions_), now));
}

void Display::advance_glass(Time now) {
    for (std::size_t unit = 0; unit < glass_.size(); ++unit)
        glass_[unit].advance(now, controllers_[unit], *hardware_.rom);
}

void Display::before_strobe(Time now) {
    advance_glass(now);
    // A real chip that answered "ready" was ready, however slow the simulated one is.
    constexpr PinMask busy_flag = 0x80;
    if (!sampling_.recorded || (pins_.pulled_up() & (pin::address | busy_flag)) != pin::rw)
        return;
    for (Controller& controller : controllers_) {
        if (controller.is_read_open() && !controller.half_pending())
            controller.finish(now);
    }
}

void Display::set_conditions(Time now, const Conditions& conditions) {
    advance_glass(now);
    for (Controller& controller : controllers_) {
        if (conditions.powered && !conditions_.powered)
            controller.power_on(now);
        if (!conditions.powered)
            controller.power_off();
    }
    conditions_ = conditions;
    for (Glass& glass : glass_)
        glass.set_optics(Optics(module(), conditions));
}

void Display::resume(Time now, Start start) {
    Conditions powered = conditions_;
    powered.powered = true;
    set_conditions(now, powered);
    for (Controller& controller : controllers_)
        controller.resume(now, start, module().layout.two_lines());
    for (std::size_t unit = 0; unit < glass_.size(); ++unit)
        glass_[unit].settle(controllers_[unit], *hardware_.rom);
}

void Display::set_sampling(const Sampling& sampling) {
    sampling_ = sampling;
    for (Controller& controller : controllers_)
        controller.set_tolerance(sampling.ignore_timing ? never : sampling.resolution);
}

Pins Display::output(Time now) const {
    const Pins first = controllers_[0].output(now);
    return first.driven != 0 || units_ == 1 ? first : controllers_[1].output(now);
}

Conditions Display::lit_conditions() const {
    Conditions lit = conditions_;
    lit.backlight *= std::exchange(lit.backlight_duty, 1);
    if (!lit.powered || (pins_.pulled_up() & pin::backlight) == 0)
        lit.backlight = 0;
    return lit;
}

Activations Display::gather(const std::vector<Glass>& glass) const {
    const Layout& layout = module().layout;
    Activations result;
    result.reserve(static_cast<std::size_t>(layout.rows()) * layout.columns() * dots_across * dots_down);
    for (int y = 0; y < layout.rows() * dots_down; ++y) {
        for (int column = 0; column < layout.columns(); ++column) {
            const CellWiring& wiring = layout.wiring({column, y / dots_down});
            const float* dots =
                glass.at(wiring.unit).activations(wiring.line * dots_down + y % dots_down, wiring.position);
            result.insert(result.end(), dots, dots + dots_across);
        }
    }
    return result;
}

Activations Display::activations(Time now) const {
    Display later = *this;
    later.advance_glass(now);
    for (Glass& glass : later.glass_)
        glass.relax_all();
    return gather(later.glass_);
}

Activations Display::settled_activations(Time now) const {
    std::vector<Glass> glass(units_, Glass(module().layout.positions(), Optics(module(), conditions_), now));
    for (int unit = 0; unit < units_; ++unit)
        glass[unit].settle(controllers_[unit], *hardware_.rom);
    return gather(glass);
}

} // namespace lcdsim
