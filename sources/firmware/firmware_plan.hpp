#pragma once

#include "sources/firmware/debug_info.hpp"
#include "sources/firmware/mcu.hpp"
#include "sources/settling.hpp"
#include "sources/source.hpp"
#include "sources/wiring/wiring.hpp"

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace lcdsim {

class FirmwarePlan : public SourcePlan {
public:
    explicit FirmwarePlan(FirmwareImage loaded) : image(std::move(loaded)), debug(image) {}

    std::unique_ptr<Source> open(const SourceContext& context) const override;
    double work_rate() const override { return static_cast<double>(target->clock) / 4; }

    /// "in loop at sketch.ino:12", outside the toolchain's own functions.
    std::string describe_place(const Calls& calls) const;
    std::string describe_place(const Mcu& mcu) const;
    /// To follow "the firmware".
    std::string describe(const McuRemark& remark) const;
    /// For a crash on an MCU that was only a guess.
    std::string describe_wrong_guess(const Mcu& mcu) const;

    FirmwareImage image;
    DebugInfo debug;
    std::shared_ptr<const Target> target;
    Wiring wiring; ///< Its channels are MCU pins.
    std::vector<PartSpec> parts;
    Time shortest_start_delay;
};

} // namespace lcdsim
