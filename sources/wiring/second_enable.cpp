#include "sources/wiring/second_enable.hpp"

#include "sources/wiring/not_found.hpp"
#include "sources/wiring/parallel_search.hpp"

namespace lcdsim {
namespace {

/// Of a pulse in the thick of the traffic.
Time pulse_width(const Survey& survey, int channel) {
    const std::vector<Survey::Change>& changes = survey.channels[channel].changes;
    std::vector<Time> widths{Time{}};
    for (std::size_t at = 1; at < changes.size() && widths.size() < 64; ++at) {
        if (changes[at - 1].state == Survey::High)
            widths.push_back(survey.time_of(changes[at].step) - survey.time_of(changes[at - 1].step));
    }
    std::sort(widths.begin(), widths.end());
    return widths[widths.size() / 2];
}

/// One routine strobes both, so their pulses are alike; a design's inner signals are not.
bool is_a_sibling(const Clues& clues, int enable, int other) {
    const Time own = pulse_width(clues.survey, enable);
    const Time others = pulse_width(clues.survey, other);
    return other != enable && clues.hints[other].depth == clues.hints[enable].depth &&
           clues.hints[other].says_lcd == clues.hints[enable].says_lcd && others < own * 2 &&
           own < others * 2;
}

struct Use {
    Time first_strobe = never;
    std::vector<Time> text;

    std::pair<Time, Time> beginning() const { return {first_strobe, text.empty() ? never : text[0]}; }
};

Use use_of(const Clues& clues, const Wiring& wiring) {
    Use use;
    for (const Latch& latch : Strobes(clues.survey, wiring[pin::e]).traffic(wiring).latches) {
        use.first_strobe = std::min(use.first_strobe, latch.time);
        if (latch.rs)
            use.text.push_back(latch.time);
    }
    return use;
}

/// Two controllers are written a text at a time. A signal that pulses all through the other's text only
/// watches it.
bool take_turns(const Use& a, const Use& b) {
    std::size_t interruptions = 0;
    for (std::size_t at = 1; at < a.text.size(); ++at) {
        const auto other = std::upper_bound(b.text.begin(), b.text.end(), a.text[at - 1]);
        interruptions += other != b.text.end() && *other < a.text[at] ? 1 : 0;
    }
    return interruptions * 4 <= std::min(a.text.size(), b.text.size());
}

bool writes_past_column_20(const Verdict& verdict) {
    const auto& ddram = verdict.trial.registers.ddram;
    const auto is_used = [](std::uint8_t code) { return code != ' '; };
    return std::any_of(ddram.begin() + 20, ddram.begin() + 40, is_used) ||
           std::any_of(ddram.begin() + 60, ddram.end(), is_used);
}

} // namespace

void consider_second_enable(SearchResult& result, const Clues& clues, const Setup& setup) {
    const bool is_40x4 = setup.module && setup.module->layout.units() > 1;
    if (clues.given.has(pin::e) && !is_40x4)
        return;
    const Candidate first = result.found.value();
    for (const int enable :
         likely_enables({clues.survey, clues.hints, first.wiring.only(pin::db | pin::address)})) {
        if (!is_a_sibling(clues, first.wiring[pin::e], enable))
            continue;
        Wiring wiring = first.wiring;
        wiring[pin::e] = enable;
        const Strobes strobes(clues.survey, enable);
        const Candidate second = Scales(clues, strobes).weigh(wiring);
        const bool has_its_own_text =
            second.verdict.trial.characters > 0 && !second.verdict.shows_the_same(first.verdict);
        if (!second.is_convincing() || second.verdict.initialises != first.verdict.initialises ||
            second.verdict.width != first.verdict.width || (!has_its_own_text && !is_40x4))
            continue;
        const Use first_use = use_of(clues, first.wiring);
        const Use second_use = use_of(clues, wiring);
        if (!take_turns(first_use, second_use) && !is_40x4)
            continue;
        if (first.verdict.trial.characters == 0 && !is_40x4) {
            result.found = second;
            return;
        }

        // Drivers start with the upper controller.
        Wiring both = first.wiring;
        both[pin::e2] = enable;
        if (!clues.given.has(pin::e) && second_use.beginning() < first_use.beginning())
            std::swap(both[pin::e], both[pin::e2]);
        if (is_40x4 || (!setup.module &&
                        (writes_past_column_20(first.verdict) || writes_past_column_20(second.verdict)))) {
            result.found.value().wiring = both;
            return;
        }
        const std::vector<std::string> names = clues.survey.names();
        result = {{},
                  describe_choice({{as_options(first.wiring, names), first.verdict},
                                   {as_options(wiring, names), second.verdict}}) +
                      "\n  or, for both on one glass, --module 40x4",
                  true};
        return;
    }
}

} // namespace lcdsim
