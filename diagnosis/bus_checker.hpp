#pragma once

#include "core/controller.hpp"
#include "diagnosis/findings.hpp"

#include <utility>

namespace lcdsim {

/// The rows of the bus timing tables.
enum class Limit : std::uint8_t {
    ECycle,
    EHighWrite,
    EHighRead,
    AddressSetup,
    AddressHold,
    DataSetup,
    DataHold,
    ReadDelay,
    ReadHold,
};
inline constexpr std::size_t limit_count = 9;

struct LimitInfo {
    std::string_view name;
    std::string_view symbol;
    Time BusLimits::*value;
    Rule rule;
    std::string_view measurement; ///< Format strings for the message and the help.
    std::string_view cure;
};
const LimitInfo& info(Limit limit);

/// The shortest interval seen for one limit.
struct Tightest {
    Time measured = never;
    Site site;
};

/// Judges one controller's pins against the timing tables, and for contention and an open E.
class BusChecker {
public:
    BusChecker(PinMask enable, const BusLimits& limits);

    void set_limits(const BusLimits& limits);
    /// A fault is reported only if it holds with this much added to the interval.
    void set_resolution(Time resolution);
    /// A strobe that is already open is latched, but nothing about it is judged.
    void overlook_open_strobe(PinMask levels);

    /// `before` and `after` are the levels that the chip sees.
    void check_timing(Site site, PinMask before, PinMask after, Findings& findings) {
        const unsigned changed = before ^ after;
        const unsigned bus_changed = changed & (pin::address | data_pins_);
        const bool calm = site.time >= calm_from_ && !overlooked_;
        calm_from_ = site.time + longest_notable_;
        // After a calm spell, one kind of edge by itself can break no limit.
        if (calm && (changed & enable_) == 0) {
            if ((bus_changed & pin::address) != 0)
                address_changed_at_ = site.time;
            if ((bus_changed & data_pins_) != 0)
                data_changed_at_ = site.time;
        } else if (calm && bus_changed == 0 && (after & enable_) != 0) {
            rose_at_ = site.time;
        } else if (calm && bus_changed == 0 && (before & pin::rw) == 0 && address_changed_at_ <= rose_at_) {
            fell_at_ = write_fell_at_ = site.time;
        } else {
            measure_all(site, before, after, findings);
        }
    }

    /// Also follows the intervals that are inside their limits, for `tightest`. That is slower.
    void track_margins();

    /// Needed only while a read is open or when the set of driven pins changes.
    void check_drivers(Site site, Pins before, Pins after, const Controller& controller, Findings& findings);

    /// The host looks at DB. False if the chip's output is not valid yet.
    bool sample(Site site, Findings& findings);

    /// In 4-bit mode the chip ignores DB3-0.
    void set_bus_width(bool eight_bit) { data_pins_ = eight_bit ? pin::db : pin::db_high; }
    /// Whether the strobe that has just ended was one not to judge.
    bool take_overlooked() { return std::exchange(overlooked_, false); }
    const Tightest& tightest(Limit limit) const { return tightest_[static_cast<std::size_t>(limit)]; }

private:
    void measure_all(Site site, PinMask before, PinMask after, Findings& findings);
    void reset_thresholds();
    void measure(Limit limit, Time interval, Site site, Findings& findings) {
        if (interval < notable_below_[static_cast<std::size_t>(limit)])
            note(limit, interval, site, findings);
    }
    void enable_fell(Site site, PinMask held, Findings& findings);
    void note(Limit limit, Time interval, Site site, Findings& findings);
    void address_moved_in_strobe(Site site, Findings& findings) const;
    void check_open_enable(Site site, Pins before, Pins after, Findings& findings);

    const BusLimits* limits_;
    /// The larger of the limit and the tightest so far, so that a routine edge costs one comparison.
    std::array<Time, limit_count> notable_below_{};
    std::array<Tightest, limit_count> tightest_{};
    Time longest_notable_;
    Time calm_from_ = long_ago;
    Time resolution_;
    Time rose_at_ = long_ago;
    Time fell_at_ = long_ago;
    Time write_fell_at_ = long_ago;
    Time read_fell_at_ = long_ago;
    Time address_changed_at_ = long_ago;
    Time data_changed_at_ = long_ago;
    Time contended_strobe_ = never;
    int changes_with_open_enable_ = 0;
    PinMask enable_;
    PinMask data_pins_ = pin::db;
    bool overlooked_ = false;
    bool tracks_margins_ = false;
};

} // namespace lcdsim
