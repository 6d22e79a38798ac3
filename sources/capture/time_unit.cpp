#include "sources/capture/time_unit.hpp"

#include "support/error.hpp"

#include <cmath>

namespace lcdsim {
namespace {

/// The fastest chip takes 28 µs for a character. Hosts that work are slower, and those with a fault are
/// seldom much faster. They also take less than a thousand times this, so only one unit fits.
constexpr Time fastest_pace = 15_us;

void ignore_timing(CapturePlan& plan, const Setup& setup, std::string why) {
    plan.ignores_timing = true;
    if (!setup.ignore_timing)
        plan.assumed.push_back({"--ignore-timing", "", std::move(why)});
}

void infer_unit(CapturePlan& plan, const Setup& setup, Time pace) {
    constexpr std::array<std::string_view, 5> names{"ps", "ns", "us", "ms", "s"};
    const double ticks = static_cast<double>(pace.ns) / plan.file->unit_guess;
    std::size_t index = 0;
    double unit = 0.001;
    for (; index + 1 < names.size() && ticks * unit < static_cast<double>(fastest_pace.ns); unit *= 1000)
        ++index;
    // A bench with no `timescale counts in nanoseconds, or in nothing real.
    if (plan.file->simulated && index > 1)
        return ignore_timing(
            plan, setup,
            "the simulation has no timescale, and is too quick for nanoseconds; --time-unit gives one");
    plan.file = open_capture(plan.path, {setup.resolution, unit});
    const Time real_pace{std::llround(ticks * unit)};
    plan.assumed.push_back(
        {"--time-unit", std::string(names[index]),
         pace == Time{} ? "the times have no unit"
                        : fmt::format("the times have no unit, and this one puts the characters {} apart",
                                      format_duration(real_pace)),
         trait::rests_on_time});
}

} // namespace

void settle_time_base(CapturePlan& plan, const Setup& setup, Time pace) {
    if (plan.file->clock == CaptureFile::Clock::NoUnit)
        return infer_unit(plan, setup, pace);
    if (plan.file->clock == CaptureFile::Clock::NoRate) {
        if (pace == Time{})
            refuse("{}: has no times and no sample rate; give the sample period with --resolution",
                   plan.path);
        return ignore_timing(plan, setup,
                             "the file has no sample rate; --resolution gives the sample period");
    }
    if (plan.file->simulated && !setup.ignore_timing && pace > Time{} && pace < fastest_pace) {
        plan.notes.push_back({fmt::format("the writes come {} apart, where a chip needs about 40 µs; if this "
                                          "bench is scaled down, --ignore-timing shows what it sends",
                                          format_duration(pace)),
                              true});
    }
}

} // namespace lcdsim
