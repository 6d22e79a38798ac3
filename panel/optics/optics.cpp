#include "panel/optics/optics.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {
namespace {

double logit(double p) {
    return std::log(p / (1 - p));
}

/// The x between `inside` and `outside` at which `contrast(x)` falls to `limit`.
template <typename Contrast>
double where_contrast_falls(double inside, double outside, double limit, const Contrast& contrast) {
    for (int step = 0; step < 30; ++step) {
        const double middle = (inside + outside) / 2;
        (contrast(middle) > limit ? inside : outside) = middle;
    }
    return inside;
}

/// An estimate: viscosity after Arrhenius, three times slower at 0 °C than at 25 °C.
double slowness(double celsius) {
    return std::exp(3580 * (1 / (celsius + 273.15) - 1 / 298.15));
}

} // namespace

// A dot sees the full drive (lit) or 3/5 of it (unlit) while its common is selected, and 1/5 otherwise.
double rms_fraction(int commons, bool lit) {
    const double selected = lit ? 5 : 3;
    return std::sqrt((selected * selected + commons - 1) / commons) / 5;
}

Optics::Optics(const Module& module, const Conditions& conditions)
    : negative_(module.variant.negative()),
      // Estimates: a multiplexed dot never turns fully, nor rests fully, and TN's curve is the shallower.
      lit_(1 - (module.variant.glass == GlassType::Tn ? 0.3 : 0.2) / module.fluid().contrast),
      unlit_((negative_ ? 0.2 : 0.3) / module.fluid().contrast),
      darkest_(darkest_share(module.fluid().contrast)),
      relative_drive_(conditions.powered ? std::max(0.0, conditions.drive(module)) /
                                               module.fluid().drive_at(conditions.celsius).typical
                                         : 0) {
    const Fluid& fluid = module.fluid();
    const int commons = module.layout.two_lines() ? 16 : 8;
    slope_ = (logit(lit_) - logit(unlit_)) / (rms_fraction(commons, true) - rms_fraction(commons, false));
    threshold_ = rms_fraction(commons, true) - logit(lit_) / slope_;

    // An exponential takes ln 9 time constants from 10 % to 90 %.
    const double seconds_per_sheet_ms = slowness(conditions.celsius) / 1000 / std::log(9.0);
    rise_constant_ = fluid.rise_ms * seconds_per_sheet_ms;
    fall_constant_ = fluid.fall_ms * seconds_per_sheet_ms;

    // From the front the crystal looks further turned, and from the back less, as if the threshold had moved.
    const double front = module.variant.twelve_o_clock() ? -conditions.angle.y : conditions.angle.y;
    const double log_gain = where_contrast_falls(0, front > 0 ? 12 : -12, fluid.contrast_at_angles,
                                                 [&](double x) { return contrast_with(std::exp(x), 1); });
    const double tilt = std::abs(front) / (front > 0 ? fluid.front_angle : fluid.back_angle);
    gain_ = static_cast<float>(std::exp(std::clamp(log_gain * std::min(tilt, tilt * tilt), -12.0, 12.0)));

    const double fade =
        where_contrast_falls(1, 0, fluid.contrast_at_angles, [&](double x) { return contrast_with(1, x); });
    const double swing = conditions.angle.x / (conditions.angle.x > 0 ? fluid.right_angle : fluid.left_angle);
    side_fade_ = static_cast<float>(std::pow(fade, swing * swing));
}

double Optics::settled_activation(double fraction) const {
    return 1 / (1 + std::exp(-slope_ * (fraction * relative_drive_ - threshold_)));
}

double Optics::darkest_share(double contrast) const {
    const double clearer = negative_ ? lit_ : 1 - unlit_;
    const double darker = negative_ ? unlit_ : 1 - lit_;
    const double odds = (clearer - contrast * darker) / (contrast - 1);
    return odds / (1 + odds);
}

double Optics::contrast_with(double gain, double fade) const {
    const auto luminance = [&](double activation) {
        const double seen = fade * activation * gain / (1 + (gain - 1) * activation);
        return darkest_ + (1 - darkest_) * (negative_ ? seen : 1 - seen);
    };
    return negative_ ? luminance(lit_) / luminance(unlit_) : luminance(unlit_) / luminance(lit_);
}

} // namespace lcdsim
