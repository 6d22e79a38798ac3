#pragma once

#include "diagnosis/traffic_score.hpp"
#include "sources/setup.hpp"

#include <algorithm>
#include <bit>

namespace lcdsim {

/// Up to 64 signals at one instant, a bit each. Where a bit is not driven, its level is 1 for x and 0 for z.
struct Sample {
    Time time;
    std::uint64_t level = 0;
    std::uint64_t driven = 0;
};
inline constexpr std::size_t most_channels = 64;

/// The start of a capture or of firmware's port activity, to find the wiring from.
struct Survey {
    std::vector<std::string> names; ///< By channel.
    std::vector<Sample> samples;
};

/// Which channel is on which of the LCD's or the backpack's pins.
struct Wiring {
    static constexpr int none = -1;

    std::array<int, 16> channels{none, none, none, none, none, none, none, none,
                                 none, none, none, none, none, none, none, none};
    std::optional<BackpackChoice> backpack;

    int& operator[](PinMask pin) { return channels[std::countr_zero(pin)]; }
    int operator[](PinMask pin) const { return channels[std::countr_zero(pin)]; }
    PinMask wired() const;
    bool has(unsigned pins) const { return (wired() & pins) == pins; }
    bool uses(int channel) const {
        return std::find(channels.begin(), channels.end(), channel) != channels.end();
    }
    bool is_parallel() const { return has(pin::rs | pin::e | pin::db_high); }
    bool is_serial() const { return has(pin::scl | pin::sda); }

    /// R/W is grounded where it is not wired; other pins are left open.
    Pins to_pins(const Sample& sample) const;
    /// As a --pins value.
    std::string describe(const std::vector<std::string>& names) const;
};

/// RS, RW, E, E2, D0-D7, BL, SCL, SDA or LATCH, or a usual variant. Throws InputError.
PinMask parse_pin_name(std::string_view name);

/// What the LCD's pins did in a survey, through the backpack if there is one.
std::vector<PinChange> pin_changes(const Survey& survey, const Wiring& wiring);

} // namespace lcdsim
