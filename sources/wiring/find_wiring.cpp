#include "sources/wiring/find_wiring.hpp"

#include "diagnosis/traffic/miswiring.hpp"
#include "sources/wiring/backpack_search.hpp"
#include "sources/wiring/not_found.hpp"
#include "sources/wiring/parallel_search.hpp"
#include "sources/wiring/second_enable.hpp"

#include <algorithm>
#include <cstdlib>
#include <fmt/format.h>
#include <iterator>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

/// A rival within this, odds of 1 in 16, is not for lcdsim to dismiss.
constexpr double decisive_margin = 4;
/// Only a guess at the text speaks for one order of such pins.
constexpr double decisive_margin_in_no_order = 9;
constexpr unsigned bus_pins = pin::db | pin::address | pin::e;

bool wants_serial(const Clues& clues, const Setup& setup) {
    return setup.serial_board() || (clues.given.is_serial() && !clues.given.is_parallel());
}

bool convinces(const Candidates& ranked) {
    return !ranked.empty() && ranked[0].is_convincing();
}

Candidates weigh_named(const Clues& clues, const Setup& setup) {
    const std::vector<Wiring> named = wirings_by_name(clues.hints, clues.given);
    Candidates found;
    std::map<int, Strobes> by_enable;
    for (const Wiring& wiring : named) {
        if (!wiring.is_parallel() || wants_serial(clues, setup))
            continue;
        const Strobes& strobes =
            by_enable.try_emplace(wiring[pin::e], clues.survey, wiring[pin::e]).first->second;
        found.push_back(Scales(clues, strobes).weigh(wiring));
    }
    const Candidates by_name = found;
    rank(found);
    // If no bus makes sense as it stands, the one to judge is that whose fault can be named, or else the
    // plainest.
    if (!found.empty() && !convinces(found)) {
        const auto miswired = std::find_if(by_name.begin(), by_name.end(), [&](const Candidate& candidate) {
            return find_miswiring(pin_changes(clues.survey, candidate.wiring, changes_for_miswiring))
                .has_value();
        });
        if (miswired != by_name.end() || found[0].verdict.bits() <= 0 || clues.trusts_names)
            found.insert(found.begin(), miswired != by_name.end() ? *miswired : by_name[0]);
    }
    if (convinces(found) || !named[0].is_serial() ||
        (!wants_serial(clues, setup) && (clues.given.wired() & bus_pins) != 0))
        return found;
    const Candidates backpacks = search_backpacks(clues.survey, named[0], setup.serial_board());
    return convinces(backpacks) || found.empty() ? backpacks : found;
}

Candidates search_all(const Clues& clues, const Setup& setup) {
    const bool may_be_serial = wants_serial(clues, setup) || (clues.given.wired() & bus_pins) == 0;
    const std::optional<BackpackChoice> board = setup.serial_board();
    const bool may_shift = may_be_serial && (!board || board->map.expander == Expander::Hc595);
    Candidates found;
    const auto add = [&](const Candidates& more) {
        if (convinces(more) || found.empty())
            found = more;
    };
    for (const Wiring& bus :
         may_be_serial && !clues.given.has(pin::latch) ? search_i2c(clues) : std::vector<Wiring>{}) {
        if (!convinces(found))
            add(search_backpacks(clues.survey, bus, board));
    }
    if (!convinces(found) && !wants_serial(clues, setup)) {
        // A signal that is named E is kept if any bus makes sense with it, however well an inner signal might
        // do.
        Clues with_named_enable = clues;
        with_named_enable.given[pin::e] = wirings_by_name(clues.hints, clues.given)[0][pin::e];
        if (with_named_enable.given.has(pin::e))
            add(search_parallel(with_named_enable));
        if (!convinces(found) && !clues.given.has(pin::e))
            add(search_parallel(clues));
    }
    if (!convinces(found) && may_shift)
        add(search_shift_registers(clues, board));
    return found;
}

/// Three instructions are too few to convince. But they are all that a program sends before its first key.
bool is_bare_initialisation(const Candidate& candidate) {
    const Verdict& verdict = candidate.verdict;
    return verdict.initialises && verdict.is_orderly && verdict.trial.characters == 0 &&
           candidate.is_in_order && candidate.bits() > 0;
}

/// Firmware is run for its display. So it is enough that the real controller is set up and shows something,
/// after a usual initialisation or else with a plain text.
bool suffices_for_firmware(const Candidate& candidate) {
    constexpr double bits_of_an_initialisation = 10;
    constexpr double bits_of_a_plain_text = 20;
    const Verdict& verdict = candidate.verdict;
    return !candidate.wiring.backpack && verdict.is_orderly && verdict.trial.was_set_up &&
           verdict.trial.characters > 0 &&
           (verdict.initialises ? verdict.bits() - bits_of_an_initialisation
                                : candidate.bits() - bits_of_a_plain_text) > verdict.evidence.repeats;
}

bool has_the_same_signals(const Wiring& a, const Wiring& b) {
    const Wiring bus = a.only(bus_pins);
    return !a.backpack && !b.backpack &&
           std::all_of(bus.channels.begin(), bus.channels.end(),
                       [&](int channel) { return channel == Wiring::none || b.uses(channel); });
}

/// Pins that are named as the module's, and make sense only in another order, are miswired on the board. And
/// a faulty design's pins must not be patched up with its inner signals.
bool may_displace(const Candidate& found, const Candidate& named, const Clues& clues) {
    const auto depth_of = [&](const Wiring& wiring) {
        int depth = 0;
        for (const int channel : wiring.only(bus_pins).channels)
            depth = channel == Wiring::none ? depth : std::max(depth, clues.hints[channel].depth);
        return depth;
    };
    const bool shares_data = named.wiring.uses(found.wiring[pin::bit(6)]);
    return !has_the_same_signals(found.wiring, named.wiring) &&
           (!shares_data || (found.is_in_order && depth_of(found.wiring) <= depth_of(named.wiring)));
}

/// A text that repeats may settle which pins carry it, but not their order.
double lead_over(const Candidate& rival, const Candidate& best) {
    const double lead = best.bits() - rival.bits();
    return has_the_same_signals(best.wiring, rival.wiring)
               ? std::min(lead,
                          std::abs(lead - best.verdict.evidence.repeats + rival.verdict.evidence.repeats))
               : lead;
}

/// The best of a convincing list, unless a close rival shows another screen.
SearchResult decide(const Candidates& ranked, const Clues& clues, const Setup& setup, std::string why) {
    const Candidate& best = ranked[0];
    const std::vector<std::string> names = clues.survey.names();
    SearchResult result{best, std::move(why)};
    if (!best.wiring.backpack && !best.wiring.has(pin::e2))
        consider_second_enable(result, clues, setup);
    if (result.is_choice || result.found.value_or(best).wiring.has(pin::e2))
        return result;
    for (const Candidate& rival : ranked) {
        // Two backpacks are two displays, however much more one of them is told.
        const bool close =
            best.wiring.backpack
                ? rival.verdict.trial.characters > 0
                : lead_over(rival, best) < (best.is_in_order ? decisive_margin : decisive_margin_in_no_order);
        if (close &&
            (rival.is_convincing() || (!best.is_in_order && rival.wiring[pin::e] == best.wiring[pin::e] &&
                                       has_the_same_signals(rival.wiring, best.wiring))) &&
            !rival.verdict.shows_the_same(best.verdict))
            return {{},
                    describe_choice({{as_options(best.wiring, names), best.verdict},
                                     {as_options(rival.wiring, names), rival.verdict}}),
                    true};
    }
    return result;
}

/// Names the signal that the names alone would have chosen, if the traffic chose another.
std::string passed_over(const Wiring& chosen, const Clues& clues) {
    const Wiring by_name = wirings_by_name(clues.hints, clues.given)[0];
    for (const PinMask pin : {pin::rs, pin::e, pin::bit(7)}) {
        if (by_name[pin] != Wiring::none && !chosen.uses(by_name[pin]) && !chosen.backpack &&
            clues.survey.channels[by_name[pin]].changes != clues.survey.channels[chosen[pin]].changes)
            return fmt::format("; its rival {} makes less sense of the traffic",
                               clues.survey.channels[by_name[pin]].name);
    }
    return "";
}

SearchResult confirm(const Candidates& named, const Clues& clues, const Setup& setup) {
    const bool all_given = clues.given.is_parallel() || (clues.given.is_serial() && setup.serial_board());
    if (!convinces(named) && (named.empty() || !all_given))
        return {};
    return decide(named, clues, setup, "from the signals' names" + passed_over(named[0].wiring, clues));
}

} // namespace

SearchResult confirm_names(const Clues& clues, const Setup& setup) {
    return confirm(weigh_named(clues, setup), clues, setup);
}

SearchResult find_wiring(const Clues& clues, const Setup& setup) {
    const Candidates named = weigh_named(clues, setup);
    if (SearchResult result = confirm(named, clues, setup); result.found || result.is_choice)
        return result;
    const Candidates found = clues.trusts_names && !named.empty() ? Candidates{} : search_all(clues, setup);

    const bool has_named_bus = !named.empty() && (!named[0].wiring.backpack || setup.serial_board());

    if (convinces(found) && (!has_named_bus || may_displace(found[0], named[0], clues))) {
        const bool rs_is_guessed =
            found[0].verdict.trial.characters == 0 && !found[0].wiring.backpack && !clues.given.has(pin::rs);
        SearchResult result = decide(found, clues, setup,
                                     "from the traffic" + passed_over(found[0].wiring, clues) +
                                         (rs_is_guessed ? "; with no text yet, RS is a guess" : ""));
        result.by_traffic = true;
        return result;
    }
    if (clues.expects_module && !found.empty() && is_bare_initialisation(found[0]))
        return {found[0], "from an initialisation alone; with no text yet, RS is a guess", false, true};
    if (clues.expects_module && !found.empty() && suffices_for_firmware(found[0])) {
        Candidates sufficient;
        std::copy_if(found.begin(), found.end(), std::back_inserter(sufficient), suffices_for_firmware);
        SearchResult result = decide(sufficient, clues, setup, "from the traffic, of which there is little");
        result.by_traffic = true;
        return result;
    }
    if (setup.serial_board() && !found.empty())
        return {found[0], "from the traffic", false, true};
    if (!has_named_bus)
        return {{}, describe_not_found(clues, found)};

    SearchResult result{named[0], named[0].verdict.bits() > 0
                                      ? "from the signals' names"
                                      : "from the signals' names alone: the traffic does not bear them out"};
    result.by_traffic = named[0].verdict.bits() <= 0;
    if (convinces(found) && has_the_same_signals(found[0].wiring, named[0].wiring) &&
        found[0].bits() - found[0].evidence.names >
            named[0].bits() - named[0].evidence.names + decisive_margin) {
        result.notes.push_back({"the same signals would drive a display in another order: " +
                                    as_options(found[0].wiring, clues.survey.names()),
                                true});
    }
    return result;
}

std::vector<Assumption> wiring_assumptions(const SearchResult& result, const Clues& clues,
                                           const Setup& setup) {
    const Wiring& wiring = result.found.value().wiring;
    const unsigned bears_on = result.by_traffic ? trait::rests_on_pins : 0;
    std::vector<Assumption> assumed;
    if (wiring.wired() != clues.given.wired())
        assumed.push_back({"--pins", wiring.describe(clues.survey.names()), result.why, bears_on});
    const std::optional<BackpackChoice> board = setup.serial_board();
    if (wiring.backpack && !(board && (board->address || wiring.has(pin::latch))))
        assumed.push_back(
            as_assumption(*wiring.backpack, board ? "its address, from the traffic"
                                            : wiring.backpack->map.expander == Expander::None
                                                ? "the traffic is for a controller that speaks I2C itself"
                                                : "the traffic fits its map"));
    return assumed;
}

} // namespace lcdsim
