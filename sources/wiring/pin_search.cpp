#include "sources/wiring/search.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace lcdsim {
namespace {

constexpr std::size_t most_enables = 6;
constexpr std::size_t most_columns = 14;
constexpr std::size_t strobes_judged = 2000;
constexpr std::size_t strobes_screened = 64;
constexpr std::size_t finalists = 24;
constexpr double hopeless_bits = -24;
constexpr double least_bits = 20;
/// The mean time between writes, below which no real chip would show anything.
constexpr Time fastest_driver = 5_us;

std::uint64_t pulled_up(const Sample& sample) {
    return sample.level | ~sample.driven;
}
bool bit_of(std::uint64_t levels, int channel) {
    return (levels >> channel & 1) != 0;
}

struct Held {
    Time time;
    std::uint64_t levels;
    std::uint64_t driven;
    std::uint64_t moved; ///< In the same sample as E fell.
};

std::vector<Held> held_at_falls(const Survey& survey, int enable) {
    std::vector<Held> strobes;
    for (std::size_t at = 1; at < survey.samples.size(); ++at) {
        const Sample& before = survey.samples[at - 1];
        const Sample& after = survey.samples[at];
        if (bit_of(before.level & before.driven & ~after.level, enable))
            strobes.push_back(
                {after.time, pulled_up(before), before.driven, pulled_up(before) ^ pulled_up(after)});
    }
    return strobes;
}

/// E makes many pulses of much the same width, and rests low.
double likeness_to_enable(const Survey& survey, int channel) {
    std::vector<Time> widths;
    std::optional<Time> rose;
    for (const Sample& sample : survey.samples) {
        const bool high = bit_of(sample.level & sample.driven, channel);
        if (!high && rose)
            widths.push_back(sample.time - *rose);
        rose = high ? rose.value_or(sample.time) : std::optional<Time>{};
    }
    if (widths.size() < 4)
        return 0;
    std::sort(widths.begin(), widths.end());
    const Time usual = widths[widths.size() / 2];
    const auto alike = static_cast<double>(std::count_if(
        widths.begin(), widths.end(), [&](Time width) { return width <= usual * 3 && width * 3 >= usual; }));
    const double duty = usual.seconds() * alike /
                        std::max((survey.samples.back().time - survey.samples.front().time).seconds(), 1e-9);
    return std::log2(alike) * alike / static_cast<double>(widths.size()) * (duty < 0.3 ? 1 : 0.3);
}

std::vector<int> likely_enables(const Survey& survey) {
    std::multimap<double, int, std::greater<>> ranked;
    for (int channel = 0; channel < static_cast<int>(survey.names.size()); ++channel) {
        const auto is_alias = [&](const auto& other) {
            return std::all_of(survey.samples.begin(), survey.samples.end(), [&](const Sample& sample) {
                return bit_of(sample.level & sample.driven, channel) ==
                       bit_of(sample.level & sample.driven, other.second);
            });
        };
        if (const double likeness = likeness_to_enable(survey, channel);
            likeness > 0 && std::none_of(ranked.begin(), ranked.end(), is_alias))
            ranked.emplace(likeness, channel);
    }
    std::vector<int> channels;
    for (auto entry = ranked.begin(); entry != ranked.end() && channels.size() < most_enables; ++entry)
        channels.push_back(entry->second);
    return channels;
}

/// Whether a signal flips after every so many strobes. The bits of a counter can pass for text.
bool is_counter_bit(const std::vector<bool>& column) {
    std::vector<std::size_t> runs;
    for (std::size_t at = 1, start = 0; at < column.size(); ++at) {
        if (column[at] != column[at - 1])
            runs.push_back(at - std::exchange(start, at));
    }
    return runs.size() >= 12 &&
           std::all_of(runs.begin() + 1, runs.end(), [&](std::size_t run) { return run == runs[1]; }) &&
           runs[0] <= runs[1];
}

/// The search for RS, R/W and the data pins, given E.
class BusSearch {
public:
    BusSearch(const Survey& survey, const Wiring& fixed)
        : fixed_(fixed), strobes_(held_at_falls(survey, fixed[pin::e])) {
        choose_columns(survey);
        for (const Held& held : strobes_)
            moving_ |= held.levels ^ strobes_[0].levels;
        const std::uint64_t ever_driven =
            std::accumulate(strobes_.begin(), strobes_.end(), std::uint64_t{0},
                            [](std::uint64_t all, const Held& held) { return all | held.driven; });
        some_released_ = std::any_of(strobes_.begin(), strobes_.end(), [&](const Held& held) {
            return std::popcount(ever_driven & ~held.driven) >= 4;
        });
    }

    void run(std::vector<Candidate>& found) {
        try_with(fixed_, found);
        if (fixed_.has(pin::rw))
            return;
        for (const int column : columns_) {
            // Under polling most strobes are reads, which would drown the search; other reads are found
            // afterwards.
            const auto high = std::count_if(strobes_.begin(), strobes_.end(),
                                            [&](const Held& held) { return bit_of(held.levels, column); });
            if (static_cast<std::size_t>(high) * 5 < strobes_.size() * 2 ||
                static_cast<std::size_t>(high) == strobes_.size())
                continue;
            Wiring polled = fixed_;
            polled[pin::rw] = column;
            try_with(polled, found);
        }
    }

private:
    /// Channels that read the same at every strobe are one column; the calmest stands for it.
    void choose_columns(const Survey& survey) {
        std::map<std::vector<bool>, std::pair<std::size_t, int>> columns;
        for (int channel = 0; channel < static_cast<int>(survey.names.size()); ++channel) {
            if (fixed_.uses(channel))
                continue;
            std::vector<bool> column;
            column.reserve(strobes_.size());
            for (const Held& held : strobes_)
                column.push_back(bit_of(held.levels, channel));
            if (is_counter_bit(column))
                continue;
            const std::size_t toggles = restlessness(survey, channel);
            const auto entry = columns.try_emplace(column, toggles, channel).first;
            entry->second = std::min(entry->second, std::pair{toggles, channel});
        }
        std::vector<std::pair<std::size_t, int>> ranked;
        ranked.reserve(columns.size());
        for (const auto& column : columns)
            ranked.push_back(column.second);
        std::sort(ranked.begin(), ranked.end());
        for (std::size_t at = 0; at < std::min(ranked.size(), most_columns); ++at)
            columns_.push_back(ranked[at].second);
    }

    /// Lowest for a pin that moves often, but only between strobes and once or twice each time; highest for a
    /// clock.
    std::size_t restlessness(const Survey& survey, int channel) const {
        std::size_t since_strobe = 0;
        std::size_t orderly = 0;
        std::size_t excess = 0;
        for (std::size_t at = 1; at < survey.samples.size(); ++at) {
            const std::uint64_t before = pulled_up(survey.samples[at - 1]);
            const std::uint64_t after = pulled_up(survey.samples[at]);
            if (bit_of(before & ~after, fixed_[pin::e]))
                since_strobe = 0;
            if (bit_of(before ^ after, channel))
                ++(++since_strobe <= 3 ? orderly : excess);
        }
        return 3 * strobes_.size() + 4 * excess - std::min(orderly, 3 * strobes_.size());
    }

    static Latch latch(const Held& held, const Wiring& wiring) {
        unsigned bus = 0;
        for (std::size_t bit = 0; bit < 8; ++bit)
            bus |=
                (wiring.channels[bit] == Wiring::none || bit_of(held.levels, wiring.channels[bit]) ? 1U : 0U)
                << bit;
        return {held.time, static_cast<std::uint8_t>(bus), bit_of(held.levels, wiring[pin::rs]),
                wiring[pin::rw] != Wiring::none && bit_of(held.levels, wiring[pin::rw])};
    }

    /// A quick score on the first writes.
    double screen(const Wiring& wiring, Wires wires) const {
        std::array<Latch, strobes_screened> latches;
        const std::size_t opening = std::min<std::size_t>(writes_.size(), 6);
        for (std::size_t at = 0; at < opening; ++at)
            latches[at] = latch(writes_[at], wiring);
        const bool opens = opens_with_reset({latches.data(), opening}, wires);
        std::size_t known = opening;
        double best = hopeless_bits;
        for (const Start start : {Start::Cold, Start::EightBit, Start::FourBit, Start::HalfByte}) {
            if (opens != (start == Start::Cold) ||
                (!opens && (start == Start::EightBit) == (wires == Wires::Four)))
                continue;
            TrafficScore score(start, wires);
            for (std::size_t at = 0; at < writes_.size() && score.bits() > hopeless_bits; ++at) {
                if (at == known)
                    latches[known++] = latch(writes_[at], wiring);
                score.feed(latches[at]);
            }
            best = std::max(best, score.bits());
        }
        return best;
    }

    /// Tries every way to fill the unset pins of `pins`, keeping the best in `kept`.
    void permute(Wiring& wiring, unsigned pins, Wires wires, std::vector<Candidate>& kept) const {
        pins &= ~wiring.wired();
        if (pins == 0) {
            const double bits = screen(wiring, wires);
            if (bits <= hopeless_bits || (kept.size() == finalists && bits <= kept.back().verdict.bits))
                return;
            kept.insert(std::find_if(kept.begin(), kept.end(),
                                     [&](const Candidate& c) { return c.verdict.bits < bits; }),
                        {wiring, {bits}});
            kept.resize(std::min(kept.size(), finalists));
            return;
        }
        const PinMask pin = pin::bit(std::countr_zero(pins));
        for (const int column : columns_) {
            if (wiring.uses(column))
                continue;
            wiring[pin] = column;
            permute(wiring, pins, wires, kept);
            wiring[pin] = Wiring::none;
        }
    }

    Verdict judge(const Wiring& wiring) const {
        Traffic traffic{{}, wiring.has(pin::db) ? Wires::Eight : Wires::Four};
        for (std::size_t at = 0, writes = 0; at < strobes_.size() && writes < strobes_judged; ++at) {
            traffic.latches.push_back(latch(strobes_[at], wiring));
            writes += traffic.latches.back().read ? 0 : 1;
        }
        Verdict verdict = judge_traffic(traffic);
        // Where the drivers are known, the data pins are let go in reads and only then.
        const auto is_released = [&](const Held& held) { return !bit_of(held.driven, wiring[pin::bit(7)]); };
        const auto at_odds = std::count_if(strobes_.begin(), strobes_.end(), [&](const Held& held) {
            return is_released(held) != latch(held, wiring).read;
        });
        if (some_released_)
            verdict.bits -= 3 * static_cast<double>(std::min<std::ptrdiff_t>(at_odds, 10));

        // A pin that never moves suits the commonest letters, but leaves unexplained one that moves with the
        // strobes.
        const auto is_wired = [&](int column) { return wiring.uses(column); };
        const auto moves = [&](int column) { return bit_of(moving_, column); };
        if (std::any_of(columns_.begin(), columns_.end(),
                        [&](int column) { return moves(column) && !is_wired(column); })) {
            verdict.bits -=
                8 * static_cast<double>(std::count_if(columns_.begin(), columns_.end(), [&](int column) {
                    return !moves(column) && is_wired(column);
                }));
        }
        // Bus pins hold still as E falls, unless a test bench moves them all then.
        for (std::size_t bit = 0; bit < 8; ++bit) {
            const auto restless = std::count_if(strobes_.begin(), strobes_.end(), [&](const Held& held) {
                return wiring.has(pin::bit(bit)) && bit_of(held.moved, wiring.channels[bit]) &&
                       !latch(held, wiring).read;
            });
            verdict.bits -= static_cast<double>(std::min<std::ptrdiff_t>(restless, 6));
        }
        // Calling strobes reads excuses them from being scored, so it has to earn its place.
        if (wiring.has(pin::rw) && !fixed_.has(pin::rw)) {
            verdict.bits -= 6;
        }
        return verdict;
    }

    void try_with(Wiring wiring, std::vector<Candidate>& found) {
        writes_.clear();
        for (std::size_t at = 0; at < strobes_.size() && writes_.size() < strobes_screened; ++at) {
            if (!wiring.has(pin::rw) || !bit_of(strobes_[at].levels, wiring[pin::rw]))
                writes_.push_back(strobes_[at]);
        }
        std::vector<Candidate> narrow;
        std::vector<Candidate> half_known;
        std::vector<Candidate> wide;
        if ((fixed_.wired() & pin::db_low) == 0)
            permute(wiring, pin::rs | pin::db_high, Wires::Four, narrow);
        if (columns_.size() + std::popcount<unsigned>(fixed_.wired() & (pin::db | pin::rs)) >= 9) {
            permute(wiring, pin::rs | pin::db_high, Wires::EightButLowUnknown, half_known);
        }
        for (Candidate& candidate : half_known)
            permute(candidate.wiring, pin::db_low, Wires::Eight, wide);
        narrow.insert(narrow.end(), wide.begin(), wide.end());
        for (const Candidate& finalist : narrow)
            found.push_back(with_best_rw(finalist.wiring));
    }

    Candidate with_best_rw(const Wiring& wiring) const {
        Candidate best{wiring, judge(wiring)};
        for (const int column : columns_) {
            if (wiring.has(pin::rw) || wiring.uses(column))
                continue;
            Wiring reading = wiring;
            reading[pin::rw] = column;
            if (const Verdict verdict = judge(reading); verdict.bits > best.verdict.bits)
                best = {reading, verdict};
        }
        return best;
    }

    Wiring fixed_;
    std::vector<Held> strobes_;
    std::vector<Held> writes_;
    std::vector<int> columns_;
    std::uint64_t moving_ = 0;
    bool some_released_ = false;
};

bool same_bus(const Wiring& a, const Wiring& b) {
    return a[pin::rs] == b[pin::rs] &&
           std::equal(a.channels.begin(), a.channels.begin() + 8, b.channels.begin());
}

/// On a 40x4 the same bus is convincing under two enables. Drivers start with the upper controller.
void pair_enables(const Survey& survey, std::vector<Candidate>& found) {
    const Wiring first = found.front().wiring;
    const auto other = std::find_if(found.begin(), found.end(), [&](const Candidate& c) {
        return c.wiring[pin::e] != first[pin::e] && same_bus(c.wiring, first);
    });
    if (other == found.end())
        return;
    const auto first_text = [&](int enable) {
        const std::vector<Held> strobes = held_at_falls(survey, enable);
        const auto text = std::find_if(strobes.begin(), strobes.end(),
                                       [&](const Held& held) { return bit_of(held.levels, first[pin::rs]); });
        return std::pair{strobes.front().time, text == strobes.end() ? never : text->time};
    };
    Wiring both = first;
    both[pin::e2] = other->wiring[pin::e];
    if (first_text(both[pin::e2]) < first_text(both[pin::e]))
        std::swap(both[pin::e], both[pin::e2]);
    found = {{both, found.front().verdict}};
}

} // namespace

std::vector<Candidate> search_parallel(const Survey& survey, const Wiring& fixed, const Setup& setup) {
    std::vector<Candidate> found;
    for (const int enable : fixed.has(pin::e) ? std::vector{fixed[pin::e]} : likely_enables(survey)) {
        Wiring wiring = fixed;
        if (!fixed.has(pin::e) && fixed.uses(enable))
            continue;
        wiring[pin::e] = enable;
        BusSearch(survey, wiring).run(found);
    }
    // Out of so many wirings, some score a few bits by chance, above all on the bits of a counter.
    std::erase_if(found, [&](const Candidate& c) {
        return !c.verdict.is_convincing(least_bits) ||
               (!setup.ignore_timing && c.verdict.mean_gap < fastest_driver);
    });
    std::stable_sort(found.begin(), found.end(),
                     [](const Candidate& a, const Candidate& b) { return a.verdict.bits > b.verdict.bits; });
    if (std::any_of(found.begin(), found.end(), [](const Candidate& c) { return c.verdict.initialises; })) {
        std::erase_if(found, [](const Candidate& c) { return !c.verdict.initialises; });
    }

    if (found.empty())
        return found;
    const Wiring best = found.front().wiring;
    found.erase(std::remove_if(found.begin() + 1, found.end(),
                               [&](const Candidate& c) {
                                   return c.wiring[pin::e] == best[pin::e] && same_bus(c.wiring, best);
                               }),
                found.end());
    if (setup.hardware().module->layout.units() > 1 && !fixed.has(pin::e2))
        pair_enables(survey, found);
    return found;
}

} // namespace lcdsim
