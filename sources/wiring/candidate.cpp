#include "sources/wiring/candidate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lcdsim {
namespace {

namespace odds {
/// The next data pin is the next pin of the port five times in six.
constexpr double in_order = -0.25;
/// One bus in four runs the other way.
constexpr double turning = -2;
constexpr double out_of_order = -2.5;
/// One board in thirty has them in no order at all.
constexpr double in_no_order = -5;
/// RS, R/W and E are side by side about half of the time.
constexpr double beside_enable = 1;
/// Few hosts read, and a strobe that is called a read escapes being weighed.
constexpr double reads = -5;
/// A bus's pins are ports of one module.
constexpr double other_scope = -2;
constexpr double restless_pin = -4;
constexpr double unsteady_pin = -0.5;
constexpr double enable_always_high = -5;
constexpr double never_in_time = -12;
constexpr double per_released_read = 2;
constexpr double per_released_write = -3;
/// A driver that addresses each character looks like one that polls, if DB7 is taken for R/W.
constexpr double polls_a_pin_that_it_holds = -12;
constexpr std::size_t most_strobes_counted = 6;
/// Firmware makes the bus's pins outputs before it strobes, but for a glitch of E; an LED's may wait.
constexpr double set_up_late = -6;
constexpr std::size_t most_glitches = 2;
} // namespace odds

double share(std::size_t part, std::size_t whole) {
    return static_cast<double>(part) / static_cast<double>(std::max<std::size_t>(whole, 1));
}

} // namespace

void rank(Candidates& candidates) {
    std::stable_sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
        return std::pair{a.is_convincing(), a.bits()} > std::pair{b.is_convincing(), b.bits()};
    });
}

Scales::Scales(const Clues& clues, const Strobes& strobes)
    : clues_(clues), strobes_(strobes), moving_(std::clamp(strobes.moving_kinds(), 2, 32)),
      any_pin_(-std::log2(moving_)) {}

bool Scales::are_neighbours(int a, int b) const {
    return a != Wiring::none && b != Wiring::none &&
           (clues_.survey.channels[a].is_before(b) || clues_.survey.channels[b].is_before(a));
}

double Scales::layout_of(const Wiring& wiring, PinMask pin, int channel) const {
    if (clues_.given[pin] == channel)
        return 0;
    const std::vector<Survey::Channel>& channels = clues_.survey.channels;
    if ((pin & pin::address) != 0) {
        const int enable = strobes_.enable();
        const auto& next = channels[channel].next;
        const auto& after_enable = channels[enable].next;
        const bool near = are_neighbours(channel, enable) || are_neighbours(next[0], enable) ||
                          are_neighbours(after_enable[0], channel);
        return any_pin_ + (near ? odds::beside_enable : 0);
    }
    if (pin == pin::bit(7) || (pin & pin::db) == 0)
        return any_pin_;
    const int above = wiring[static_cast<PinMask>(pin << 1)];
    if (channels[channel].is_before(above))
        return odds::in_order;
    if (!channels[above].is_before(channel))
        return any_pin_ + odds::out_of_order;
    const bool has_turned =
        pin < pin::bit(6) && channels[wiring[static_cast<PinMask>(pin << 2)]].is_before(above);
    return has_turned ? odds::in_order : odds::turning;
}

WiringEvidence Scales::place(const Wiring& wiring, PinMask pin, int channel) const {
    const Strobes::Column& column = strobes_[channel];
    const double stillness = pin == pin::e ? odds::enable_always_high * strobes_.duty()
                                           : odds::restless_pin * share(column.restless, column.known) +
                                                 odds::unsteady_pin * share(column.unsteady, column.known);
    // Before any text, every pin that has stayed low fits RS; but a keypad's line is busy while the bus
    // rests.
    const bool has_other_work = pin == pin::rs && !column.moves && column.goes_on;
    const bool is_late = clues_.expects_module && column.before_use > odds::most_glitches;
    const bool is_apart =
        clues_.given[pin] != channel && clues_.hints[channel].depth > clues_.hints[strobes_.enable()].depth;
    // What the user has said counts as a name that fits.
    const NameHint hint =
        clues_.given[pin] == channel ? NameHint{.control = pin, .is_data = true} : NameHint{};
    return {(clues_.given[pin] == channel ? hint : clues_.hints[channel]).evidence(pin) +
                (is_apart ? odds::other_scope : 0),
            layout_of(wiring, pin, channel),
            stillness + (has_other_work ? odds::restless_pin : 0) + (is_late ? odds::set_up_late : 0)};
}

bool Scales::is_in_order(const Wiring& wiring) const {
    for (std::size_t bit = wiring.has(pin::db) ? 0 : 4; bit < 7; ++bit) {
        if (!are_neighbours(wiring.channels[bit], wiring.channels[bit + 1]))
            return false;
    }
    return true;
}

double Scales::direction_of(const Wiring& wiring) const {
    const Strobes::Bits& released = strobes_[wiring[pin::bit(7)]].released;
    const Strobes::Bits reads = wiring.has(pin::rw) ? strobes_[wiring[pin::rw]].high : Strobes::Bits{};
    const std::size_t at_odds = released.differences(reads);
    const std::size_t agreeing = (released.count() + reads.count() - at_odds) / 2;
    const auto counted = [](std::size_t strobes) {
        return static_cast<double>(std::min(strobes, odds::most_strobes_counted));
    };
    const bool is_vouched_for = wiring.has(pin::rw) && (clues_.given.has(pin::rw) ||
                                                        clues_.hints[wiring[pin::rw]].control == pin::rw);
    // A capture cannot show who drives a pin.
    const bool holds_busy_pin =
        clues_.expects_module && !strobes_[wiring[pin::bit(7)]].moves && released.count() == 0;
    return (reads.count() > 0 && !is_vouched_for
                ? odds::reads + (holds_busy_pin ? odds::polls_a_pin_that_it_holds : 0)
                : 0) +
           odds::per_released_read * counted(agreeing) +
           odds::per_released_write * counted(released.count() - agreeing);
}

Candidate Scales::weigh(const Wiring& wiring) const {
    Candidate candidate{wiring, judge_traffic(strobes_.traffic(wiring))};
    double in_no_order = odds::in_no_order;
    int placed = 0;
    for (std::size_t bit = 0; pin::bit(bit) <= pin::e; ++bit) {
        if (wiring.channels[bit] == Wiring::none)
            continue;
        const WiringEvidence own = place(wiring, pin::bit(bit), wiring.channels[bit]);
        candidate.evidence.names += own.names;
        candidate.evidence.layout += own.layout;
        candidate.evidence.stillness += own.stillness;
        in_no_order += bit >= 8 || clues_.given.channels[bit] != Wiring::none
                           ? own.layout
                           : -std::log2(std::max(moving_ - placed++, 1));
    }
    candidate.evidence.layout = std::max(candidate.evidence.layout, in_no_order);
    candidate.is_in_order = is_in_order(wiring);
    candidate.evidence.timing = odds::never_in_time * (1 - strobes_.share_in_time(clues_.survey, wiring));
    candidate.evidence.direction = direction_of(wiring);
    return candidate;
}

} // namespace lcdsim
