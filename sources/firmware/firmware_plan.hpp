#pragma once

#include "sources/firmware/avr/mcu.hpp"
#include "sources/firmware/debug_info.hpp"
#include "sources/source.hpp"
#include "sources/wiring/wiring.hpp"

namespace lcdsim {

/// Without --until, firmware runs until its screen has been still this long, or to the limit.
inline constexpr Time settling_time = 3_s;
inline constexpr Time settling_limit = 10_s;

class FirmwarePlan : public SourcePlan {
public:
    explicit FirmwarePlan(const std::string& file) : image(load_image(file)), debug(image) { path = file; }

    std::unique_ptr<Source> open(const SourceContext& context) const override;
    double work_rate() const override { return static_cast<double>(target.clock) / 4; }
    /// What the firmware is doing, to follow "the firmware": "is asleep in loop at sketch.ino:12".
    std::string describe_state(const Mcu& mcu) const;

    FirmwareImage image;
    DebugInfo debug;
    Target target;
    Wiring wiring; ///< Its channels are MCU pins.
    Time start_delay;
};

} // namespace lcdsim
