#include "diagnosis/bus_checker.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace lcdsim {
namespace {

constexpr std::array<LimitInfo, limit_count> limit_table{{
    {"E cycle", "tcycE", &BusLimits::e_cycle, Rule::ECycleTime,
     "E rose {} after its last rise, and tcycE is {}: a real chip may miss the strobe",
     "keep rising edges of E at least {} apart"},
    {"E high, write", "PWEH", &BusLimits::e_high_write, Rule::EPulseWidth,
     "E was high for {}, and PWEH is {}: a real chip may miss the write", "hold E high for at least {}"},
    {"E high, read", "PWEH", &BusLimits::e_high_read, Rule::EPulseWidth,
     "E was high for {}, and PWEH is {}: a real chip may miss the read", "hold E high for at least {}"},
    {"Address set-up", "tAS", &BusLimits::address_setup, Rule::AddressSetup,
     "RS or R/W changed {} before E rose, and tAS is {}: most chips tolerate this",
     "set RS and R/W at least {} before raising E, in a port write of their own"},
    {"Address hold", "tAH", &BusLimits::address_hold, Rule::AddressHold,
     "RS or R/W changed {} after E fell, and tAH is {}: a real chip may latch the new level",
     "lower E in a port write of its own, at least {} before RS or R/W changes"},
    {"Data set-up", "tDSW", &BusLimits::data_setup, Rule::DataSetup,
     "the data changed {} before E fell, and tDSW is {}: a real chip may latch the old bits",
     "set the data at least {} before lowering E"},
    {"Data hold", "tH", &BusLimits::data_hold, Rule::DataHold,
     "the data changed {} after E fell, and tH is {}: a real chip may latch the new bits",
     "lower E in a port write of its own, at least {} before the data changes"},
    {"Read delay", "tDDR", &BusLimits::read_delay, Rule::ReadTooEarly,
     "DB was read {} after E rose, but the chip's output takes up to {} (tDDR): the value is not the chip's",
     "wait at least {} after raising E, and sample before lowering it"},
    {"Read hold", "tDHR", &BusLimits::read_hold, Rule::BusContention,
     "the host drove DB {} after a read, while the chip holds its output for {} (tDHR)",
     "wait at least {} after lowering E before driving DB"},
}};

/// An MCU configures its pins one by one; more changes than this are traffic.
constexpr int start_up_changes = 12;

} // namespace

const LimitInfo& info(Limit limit) {
    return limit_table[static_cast<std::size_t>(limit)];
}

BusChecker::BusChecker(PinMask enable, const BusLimits& limits) : limits_(&limits), enable_(enable) {
    set_limits(limits);
}

void BusChecker::set_limits(const BusLimits& limits) {
    limits_ = &limits;
    reset_thresholds();
}

void BusChecker::set_resolution(Time resolution) {
    resolution_ = resolution;
    reset_thresholds();
}

void BusChecker::track_margins() {
    tracks_margins_ = true;
    reset_thresholds();
}

void BusChecker::reset_thresholds() {
    for (std::size_t index = 0; index < limit_count; ++index) {
        notable_below_[index] =
            tracks_margins_ ? longest_run : limits_->*limit_table[index].value - resolution_;
    }
    longest_notable_ = *std::max_element(notable_below_.begin(), notable_below_.end());
    calm_from_ = never;
}

void BusChecker::measure_all(Site site, PinMask before, PinMask after, Findings& findings) {
    const unsigned changed = before ^ after;
    if ((changed & before & enable_) != 0)
        enable_fell(site, before, findings);
    if ((changed & pin::address) != 0) {
        measure(Limit::AddressHold, site.time - fell_at_, site, findings);
        if (!overlooked_)
            address_changed_at_ = site.time;
    }
    if ((changed & data_pins_) != 0) {
        measure(Limit::DataHold, site.time - write_fell_at_, site, findings);
        data_changed_at_ = site.time;
    }
    if ((changed & after & enable_) != 0) {
        measure(Limit::AddressSetup, site.time - address_changed_at_, site, findings);
        measure(Limit::ECycle, site.time - rose_at_, site, findings);
        if (!overlooked_)
            rose_at_ = site.time;
    }
}

void BusChecker::enable_fell(Site site, PinMask held, Findings& findings) {
    if (overlooked_)
        return;
    const Time width = site.time - rose_at_;
    if (address_changed_at_ > rose_at_)
        address_moved_in_strobe(site, findings);
    fell_at_ = site.time;
    if ((held & pin::rw) == 0) {
        measure(Limit::EHighWrite, width, site, findings);
        measure(Limit::DataSetup, site.time - data_changed_at_, site, findings);
        write_fell_at_ = site.time;
    } else {
        measure(Limit::EHighRead, width, site, findings);
        measure(Limit::ReadDelay, width, site, findings);
        read_fell_at_ = site.time;
    }
}

void BusChecker::overlook_open_strobe(PinMask levels) {
    overlooked_ = (levels & enable_) != 0;
    rose_at_ = fell_at_ = write_fell_at_ = read_fell_at_ = address_changed_at_ = data_changed_at_ = long_ago;
}

void BusChecker::note(Limit limit, Time interval, Site site, Findings& findings) {
    const auto index = static_cast<std::size_t>(limit);
    const LimitInfo& row = limit_table[index];
    const Time required = limits_->*row.value;
    if (interval < tightest_[index].measured)
        tightest_[index] = {interval, site};
    if (tracks_margins_)
        notable_below_[index] = std::max(tightest_[index].measured, required - resolution_);
    if (interval + resolution_ >= required)
        return;
    findings.raise(row.rule, 0, site, [&] {
        return Wording{fmt::format(fmt::runtime(row.measurement), format_beside(interval, required),
                                   format_beside(required, interval)),
                       fmt::format(fmt::runtime(row.cure), format_duration(required))};
    });
}

void BusChecker::address_moved_in_strobe(Site site, Findings& findings) const {
    const Time late = address_changed_at_ - rose_at_;
    if (late <= resolution_ || site.time - address_changed_at_ < resolution_)
        return;
    findings.raise(Rule::AddressSetup, 0, {address_changed_at_, site.origin}, [&] {
        return Wording{
            fmt::format("RS or R/W changed while E was high, {} after it rose: the later level was latched",
                        format_duration(late)),
            "set RS and R/W before raising E"};
    });
}

void BusChecker::check_drivers(Site site, Pins before, Pins after, const Controller& controller,
                               Findings& findings) {
    check_open_enable(site, before, after, findings);
    if (overlooked_ || (after.driven & data_pins_) == 0)
        return;
    if (!controller.is_read_open()) {
        if ((after.driven & ~before.driven & data_pins_) != 0)
            measure(Limit::ReadHold, site.time - read_fell_at_, site, findings);
    } else if (contended_strobe_ != rose_at_) {
        contended_strobe_ = rose_at_;
        findings.raise(Rule::BusContention, 0, site, [&] {
            const bool open_rw = (after.driven & pin::rw) == 0;
            return Wording{
                fmt::format("the host drove DB during a read, against the chip's own output{}",
                            open_rw ? "; R/W is open, and its pull-up makes every strobe a read" : ""),
                open_rw ? "drive R/W, or tie it to ground"
                        : "release the data pins before raising E with R/W high, or hold R/W low to write"};
        });
    }
}

void BusChecker::check_open_enable(Site site, Pins before, Pins after, Findings& findings) {
    if ((after.driven & enable_) != 0) {
        changes_with_open_enable_ = 0;
        return;
    }
    // When RS goes with it, the whole port has let go: the MCU is in reset.
    const bool released_alone = (before.driven & enable_) != 0 && (after.driven & pin::rs) != 0;
    const bool toggled =
        ((before.level ^ after.level) & before.driven & after.driven & (pin::db | pin::rs)) != 0;
    if (released_alone) {
        changes_with_open_enable_ = start_up_changes;
    } else if (!toggled || changes_with_open_enable_ >= start_up_changes ||
               ++changes_with_open_enable_ < start_up_changes) {
        return;
    }
    findings.raise(Rule::FloatingPin, 0, site, [] {
        return Wording{
            "E is undriven while the bus is in use; it has no pull-up, so noise can strobe the chip",
            "make E an output, and keep it low between strobes"};
    });
}

bool BusChecker::sample(Site site, Findings& findings) {
    measure(Limit::ReadDelay, site.time - rose_at_, site, findings);
    return site.time - rose_at_ >= limits_->read_delay;
}

} // namespace lcdsim
