#include "panel/optics/glass.hpp"

#include "core/scan.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {

Glass::Glass(int positions, const Optics& optics, Time now)
    : optics_(optics), positions_(positions), now_(now),
      patterns_(static_cast<std::size_t>(positions) * most_commons),
      activations_(patterns_.size() * dots_across) {
    relaxed_at_.fill(now);
}

void Glass::set_optics(const Optics& optics) {
    relax_all();
    optics_ = optics;
    commons_ = 0;
    next_scan_ = long_ago;
}

void Glass::set_duty(int commons) {
    if (commons == commons_)
        return;
    relax_all();
    commons_ = commons;
    lit_ = static_cast<float>(optics_.settled_activation(rms_fraction(commons, true)));
    unlit_ = static_cast<float>(optics_.settled_activation(rms_fraction(commons, false)));
    unused_ = static_cast<float>(optics_.settled_activation(unused_common_rms));
    std::fill(patterns_.begin() + static_cast<std::ptrdiff_t>(commons) * positions_, patterns_.end(), 0);
}

void Glass::catch_up(Time now, const Controller& controller, const Rom& rom) {
    const Duty duty = duty_of(controller.registers());
    set_duty(duty.commons);
    scan_origin_ = controller.scan_origin();
    if (controller.powered()) {
        const std::int64_t first = controller.clock_at(now_) + 1;
        const std::int64_t end = controller.clock_at(now) + 1;
        scan(first, std::min(end, first + duty.clocks_per_frame()), controller, rom);
        if (controller.registers().blink && controller.registers().display) {
            // After one frame only the blink changes anything, and the crystal forgets all but its last
            // phases.
            const double memory = 8 * std::max(optics_.rise_constant(), optics_.fall_constant()) *
                                  static_cast<double>(controller.fosc());
            const std::int64_t forgotten = (end - static_cast<std::int64_t>(memory)) / blink_clocks;
            for (std::int64_t flip = std::max(first / blink_clocks + 1, forgotten) * blink_clocks; flip < end;
                 flip += blink_clocks) {
                scan(std::max(flip, first + duty.clocks_per_frame()),
                     std::min(end, flip + duty.clocks_per_frame()), controller, rom);
            }
        }
        const std::int64_t slots = (end - scan_origin_ + duty.clocks_per_common - 1) / duty.clocks_per_common;
        next_scan_ = controller.time_of_clock(scan_origin_ + slots * duty.clocks_per_common);
    } else {
        std::fill(patterns_.begin(), patterns_.end(), 0);
    }
    now_ = now;
}

void Glass::scan(std::int64_t from_clock, std::int64_t to_clock, const Controller& controller,
                 const Rom& rom) {
    const int step = duty_of(controller.registers()).clocks_per_common;
    for (std::int64_t clock = scan_origin_ + (from_clock - scan_origin_ + step - 1) / step * step;
         clock < to_clock; clock += step) {
        take_pattern(selected_common(controller, clock), clock, controller, rom);
    }
}

void Glass::take_pattern(int common, std::int64_t clock, const Controller& controller, const Rom& rom) {
    std::array<std::uint8_t, 80> pattern{};
    for (int position = 0; position < positions_; ++position) {
        pattern[position] = driven_dots(controller.registers(), rom, common, position, blink_fills(clock));
    }
    const auto held = patterns_.begin() + static_cast<std::ptrdiff_t>(common) * positions_;
    if (std::equal(held, held + positions_, pattern.begin()))
        return;
    relax(common, controller.time_of_clock(clock));
    std::copy_n(pattern.begin(), positions_, held);
}

void Glass::relax(int common, Time until) {
    const double seconds = (until - relaxed_at_[common]).seconds();
    if (seconds <= 0)
        return;
    relaxed_at_[common] = until;
    // Cut off short of the denormals, which are slow.
    const auto left = [seconds](double constant) {
        return seconds > 20 * constant ? 0 : static_cast<float>(std::exp(-seconds / constant));
    };
    approach(common, left(optics_.rise_constant()), left(optics_.fall_constant()));
}

void Glass::approach(int common, float rise_left, float fall_left) {
    const std::size_t first = static_cast<std::size_t>(common) * positions_;
    const float resting = common < commons_ ? unlit_ : unused_;
    for (std::size_t group = first; group < first + positions_; ++group) {
        for (int dot = 0; dot < dots_across; ++dot) {
            float& activation = activations_[group * dots_across + dot];
            const float target = (patterns_[group] >> (4 - dot) & 1) != 0 ? lit_ : resting;
            activation = target + (activation - target) * (target > activation ? rise_left : fall_left);
        }
    }
}

void Glass::relax_all() {
    for (int common = 0; common < most_commons; ++common)
        relax(common, now_);
}

void Glass::settle(const Controller& controller, const Rom& rom) {
    set_duty(duty_of(controller.registers()).commons);
    for (int common = 0; common < most_commons; ++common) {
        if (controller.powered())
            take_pattern(common, controller.clock_at(now_), controller, rom);
        approach(common, 0, 0);
        relaxed_at_[common] = now_;
    }
}

} // namespace lcdsim
