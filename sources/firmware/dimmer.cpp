#include "sources/firmware/dimmer.hpp"

#include <cstdlib>
#include <optional>
#include <utility>

namespace lcdsim {
namespace {

/// 50 Hz; anything slower is seen to blink.
constexpr Time longest_pwm_period = 20_ms;
/// Software's jitter is not worth a new picture.
constexpr double least_seen_change = 0.01;

} // namespace

void Dimmer::follow(Time now, bool is_high, std::optional<double> timer_duty) {
    if (std::exchange(is_by_timer_, timer_duty.has_value()) || timer_duty)
        duty_ = timer_duty;
    if (std::exchange(is_high_, is_high) == is_high || timer_duty)
        return;
    if (!is_high) {
        fell_ = now;
        return;
    }
    const Time period = now - std::exchange(rose_, now);
    const double duty = 1 - (now - fell_).seconds() / period.seconds();
    if (period > longest_pwm_period || period == Time{}) {
        duty_.reset();
    } else if (!duty_ || std::abs(*duty_ - duty) >= least_seen_change) {
        duty_ = duty;
    }
}

void Dimmer::settle(Time now) {
    if (!is_by_timer_ && now - rose_ > longest_pwm_period)
        duty_.reset();
}

} // namespace lcdsim
