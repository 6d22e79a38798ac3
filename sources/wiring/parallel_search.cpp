#include "sources/wiring/parallel_search.hpp"

#include "sources/wiring/bus_search.hpp"

#include <cmath>
#include <deque>
#include <numeric>

namespace lcdsim {
namespace {

constexpr std::size_t most_enables_looked_at = 32;
constexpr std::size_t most_enables_searched = 12;
constexpr std::size_t most_enables_scattered = 4;
/// Function set, Display on and one more.
constexpr std::size_t fewest_strobes = 3;

std::size_t pulses_of(const Survey::Channel& channel) {
    return std::count_if(channel.changes.begin(), channel.changes.end() - (channel.changes.empty() ? 0 : 1),
                         [](Survey::Change change) { return change.state == Survey::High; });
}

/// E is the pin that pulses while the others hold still: several calm signals take new levels from each of
/// its falls to the next.
double company_of(const Clues& clues, const Strobes& strobes) {
    constexpr std::size_t strobes_counted = 64;
    constexpr std::size_t moves_counted = 8;
    constexpr std::size_t pins_of_a_bus = 5;
    std::vector<double> liveliness;
    const std::size_t count = std::min(strobes.size(), strobes_counted);
    for (int channel = 0; channel < clues.survey.size(); ++channel) {
        if (!strobes[channel].moves || strobes[channel].kind != channel || !strobes.is_calm(channel))
            continue;
        std::vector<std::size_t> moves;
        for (std::size_t at = 1; at < count; ++at) {
            if (strobes[channel].high[at] != strobes[channel].high[at - 1])
                moves.push_back(at);
        }
        const auto is_off_beat = [&](std::size_t at, std::size_t next) {
            return next - at != moves[1] - moves[0];
        };
        if (moves.size() >= 3 && std::adjacent_find(moves.begin(), moves.end(), is_off_beat) == moves.end())
            continue; // A counter's bit.
        // A host changes a pin always outside the pulse, or always inside it; a bystander does so by chance.
        const double inside =
            static_cast<double>(strobes[channel].unsteady) / static_cast<double>(strobes[channel].changed);
        liveliness.push_back(std::abs(1 - 2 * inside) *
                             std::log2(1.0 + static_cast<double>(std::min(moves.size(), moves_counted))));
    }
    std::sort(liveliness.begin(), liveliness.end(), std::greater<>());
    liveliness.resize(pins_of_a_bus);
    return std::accumulate(liveliness.begin(), liveliness.end(), 0.0);
}

} // namespace

std::vector<int> likely_enables(const Clues& clues) {
    if (clues.given.has(pin::e))
        return {clues.given[pin::e]};
    std::vector<std::pair<double, int>> ranked;
    for (int channel = 0; channel < clues.survey.size(); ++channel) {
        const std::size_t pulses = pulses_of(clues.survey.channels[channel]);
        if (pulses < fewest_strobes || clues.given.uses(channel))
            continue;
        // E pulses more often than any other pin of its bus, but is seldom a clock that never rests, or a bit
        // of a vector.
        const double often = std::log2(static_cast<double>(std::min<std::size_t>(pulses, 64)));
        const double seldom =
            (clues.survey.is_full(channel) ? 2 : 0) + (clues.hints[channel].in_vector ? 3 : 0);
        ranked.emplace_back(seldom - often - clues.hints[channel].evidence(pin::e), channel);
    }
    std::sort(ranked.begin(), ranked.end());
    std::vector<int> channels;
    for (auto entry = ranked.begin(); entry != ranked.end() && channels.size() < most_enables_looked_at;
         ++entry) {
        const auto is_alias = [&](int other) {
            return clues.survey.channels[other].changes == clues.survey.channels[entry->second].changes;
        };
        if (std::none_of(channels.begin(), channels.end(), is_alias))
            channels.push_back(entry->second);
    }
    return channels;
}

Candidates search_parallel(const Clues& clues) {
    std::deque<Strobes> all;
    std::vector<std::pair<double, const Strobes*>> ranked;
    for (const int enable : likely_enables(clues)) {
        const Strobes& strobes = all.emplace_back(clues.survey, enable);
        ranked.emplace_back(company_of(clues, strobes) + clues.hints[enable].evidence(pin::e), &strobes);
    }
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });
    ranked.resize(std::min(ranked.size(), most_enables_searched));

    Candidates found;
    std::deque<BusSearch> searches;
    for (const auto& entry : ranked) {
        const Candidates own = searches.emplace_back(clues, *entry.second).in_order();
        found.insert(found.end(), own.begin(), own.end());
    }
    rank(found);
    // Once a bus in order convinces and has text, only its own E is worth the dearer search.
    const int settled = !found.empty() && found[0].is_convincing() && found[0].verdict.initialises &&
                                found[0].verdict.trial.characters > 0
                            ? found[0].wiring[pin::e]
                            : Wiring::none;
    for (std::size_t at = 0; at < searches.size(); ++at) {
        if (settled != Wiring::none ? ranked[at].second->enable() != settled : at >= most_enables_scattered)
            continue;
        const Candidates own = searches[at].scattered();
        found.insert(found.end(), own.begin(), own.end());
    }
    rank(found);
    for (std::size_t at = 0; at < searches.size() && !found.empty(); ++at) {
        if (ranked[at].second->enable() == found[0].wiring[pin::e] && found[0].verdict.is_orderly)
            searches[at].refine(found);
    }
    return found;
}

} // namespace lcdsim
