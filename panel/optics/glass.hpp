#pragma once

#include "core/controller.hpp"
#include "panel/optics/optics.hpp"

namespace lcdsim {

/// The liquid crystal under one controller. Each row of dots takes up its pattern when the scan selects its
/// common, and then relaxes towards it. Rows are brought up to date only when their pattern changes.
class Glass {
public:
    Glass(int positions, const Optics& optics, Time now);

    /// Follows the scan up to `now`. Call it before anything about `controller` changes.
    void advance(Time now, const Controller& controller, const Rom& rom) {
        if (now < next_scan_ && controller.scan_origin() == scan_origin_) {
            now_ = now;
        } else {
            catch_up(now, controller, rom);
        }
    }
    /// From the time of the last `advance` on. Call it too when the power changes.
    void set_optics(const Optics& optics);
    /// Puts every dot where the present drive would leave it in the end.
    void settle(const Controller& controller, const Rom& rom);
    /// Brings every row up to the time of the last `advance`.
    void relax_all();

    /// Five values, valid after `relax_all` or `settle`.
    const float* activations(int common, int position) const {
        return &activations_[static_cast<std::size_t>(common * positions_ + position) * dots_across];
    }

private:
    static constexpr int most_commons = 16;

    void catch_up(Time now, const Controller& controller, const Rom& rom);
    void scan(std::int64_t from_clock, std::int64_t to_clock, const Controller& controller, const Rom& rom);
    void take_pattern(int common, std::int64_t clock, const Controller& controller, const Rom& rom);
    void set_duty(int commons);
    void relax(int common, Time until);
    void approach(int common, float rise_left, float fall_left);

    Optics optics_;
    int positions_;
    int commons_ = 0;
    float lit_ = 0;
    float unlit_ = 0;
    float unused_ = 0;
    Time now_;
    Time next_scan_ = long_ago;
    std::int64_t scan_origin_ = 0;
    std::array<Time, most_commons> relaxed_at_{};
    std::vector<std::uint8_t> patterns_;
    std::vector<float> activations_;
};

} // namespace lcdsim
