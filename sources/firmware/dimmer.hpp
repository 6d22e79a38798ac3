#pragma once

#include "core/time.hpp"

#include <optional>

namespace lcdsim {

/// Tells a backlight pin that is switched from one that is dimmed by PWM, of which the eye sees the mean.
class Dimmer {
public:
    /// `timer_duty` is set while a timer makes the wave, which then has no edges.
    void follow(Time now, bool is_high, std::optional<double> timer_duty);
    /// A wave that has stopped leaves its level.
    void settle(Time now);

    bool is_lit() const { return duty_ || is_high_; }
    double duty() const { return duty_.value_or(1); }

private:
    Time rose_ = long_ago;
    Time fell_ = long_ago;
    std::optional<double> duty_;
    bool is_high_ = true;
    bool is_by_timer_ = false;
};

} // namespace lcdsim
