#include "sources/wiring/bus_search.hpp"

#include "diagnosis/traffic/likelihood.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

constexpr std::size_t most_address_pins = 20;
constexpr std::size_t most_scattered_pins = 20;
constexpr std::size_t most_read_pins = 3;
constexpr std::size_t most_runs = 150;
constexpr int beam_width = 40; ///< For each R/W.
constexpr std::size_t finalists = 4;

int pins_of(Width width) {
    return width == Width::Four ? 4 : 8;
}

/// Under polling, R/W is low for one byte at a time: the share of its low strobes that come so.
double likeness_to_polling(const Strobes::Column& column) {
    std::array<double, 3> in_runs_of{};
    std::size_t run = 0;
    bool has_read = false;
    for (std::size_t at = 0; at < column.known; ++at) {
        if (!column.high[at]) {
            ++run;
            continue;
        }
        if (std::exchange(has_read, true) && run > 0)
            in_runs_of[run <= 2 ? run : 0] += static_cast<double>(run);
        run = 0;
    }
    return std::max(in_runs_of[1], in_runs_of[2]) / (in_runs_of[0] + in_runs_of[1] + in_runs_of[2] + 1);
}

template <typename Item>
void keep_best(std::vector<Item>& items, std::size_t most) {
    std::vector<std::size_t> order(items.size());
    for (std::size_t at = 0; at < order.size(); ++at)
        order[at] = at;
    const auto kept = order.begin() + static_cast<std::ptrdiff_t>(std::min(most, order.size()));
    std::partial_sort(order.begin(), kept, order.end(), [&](std::size_t a, std::size_t b) {
        return std::pair{-items[a].bits, a} < std::pair{-items[b].bits, b};
    });
    std::vector<Item> best;
    for (auto at = order.begin(); at != kept; ++at)
        best.push_back(std::move(items[*at]));
    items = std::move(best);
}

} // namespace

BusSearch::BusSearch(const Clues& clues, const Strobes& strobes)
    : clues_(clues), strobes_(strobes), scales_(clues, strobes),
      address_pins_(best_for(pin::rs, most_address_pins)) {
    if (!is_worthwhile())
        return;
    Wiring wiring = clues.given.only(pin::backlight | pin::e2);
    wiring[pin::e] = strobes.enable();
    for (const int read : likely_read_pins()) {
        wiring[pin::rw] = read;
        for (const int rs : clues.given.has(pin::rs) ? std::vector{clues.given[pin::rs]} : address_pins_) {
            wiring[pin::rs] = rs;
            if (rs != read)
                add_framings(wiring);
        }
    }
}

bool BusSearch::is_worthwhile() const {
    return strobes_.moving_kinds() >= 3;
}

/// Of channels that read the same at every strobe, only the likeliest is offered.
std::vector<int> BusSearch::best_for(PinMask pin, std::size_t most) const {
    struct Choice {
        int channel;
        double bits;
    };
    // Vectors hold states and counts far more often than a pin, a pin that never moves shows nothing, and RS
    // mostly starts low.
    constexpr double handicap = 2;
    // An inner signal may stand in for a pin that reads the same, but one that would hide strobes as reads is
    // only an excuse.
    const auto is_inner_read_pin = [&](int channel) {
        return pin == pin::rw && clues_.hints[channel].control != pin && clues_.hints[channel].depth > 0;
    };
    std::map<int, Choice> by_kind;
    for (int channel = 0; channel < clues_.survey.size(); ++channel) {
        if (channel == strobes_.enable() || clues_.given.uses(channel) ||
            clues_.survey.channels[channel].changes.empty() || is_inner_read_pin(channel) ||
            (!strobes_.is_calm(channel) && clues_.survey.size() > static_cast<int>(most_scattered_pins)))
            continue;
        const Choice choice{channel, scales_.place({}, pin, channel).total() -
                                         (clues_.hints[channel].in_vector ? handicap : 0) -
                                         (strobes_[channel].moves ? 0 : handicap / 2) -
                                         (strobes_[channel].high[0] && pin == pin::rs ? handicap / 2 : 0)};
        Choice& best = by_kind.try_emplace(strobes_[channel].kind, choice).first->second;
        best = choice.bits > best.bits ? choice : best;
    }
    std::vector<Choice> choices;
    choices.reserve(by_kind.size());
    for (const auto& entry : by_kind)
        choices.push_back(entry.second);
    keep_best(choices, most);
    std::vector<int> channels(choices.size());
    std::transform(choices.begin(), choices.end(), channels.begin(),
                   [](Choice choice) { return choice.channel; });
    return channels;
}

/// Under polling most strobes are reads, which would drown the search. Fewer reads are found afterwards.
std::vector<int> BusSearch::likely_read_pins() const {
    if (clues_.given.has(pin::rw))
        return {clues_.given[pin::rw]};
    struct Choice {
        int channel;
        double bits;
    };
    std::vector<Choice> choices;
    for (const int channel : best_for(pin::rw, most_address_pins)) {
        const Strobes::Column& column = strobes_[channel];
        const std::size_t reads = column.high.count();
        std::size_t least_at_odds = reads;
        for (int other = 0; other < clues_.survey.size() && column.moves; ++other) {
            const Strobes::Bits& released = strobes_[other].released;
            if (strobes_[other].moves && released != Strobes::Bits{})
                least_at_odds = std::min(least_at_odds, released.differences(column.high));
        }
        const bool is_named = clues_.hints[channel].control == pin::rw;
        const bool follows_direction = least_at_odds * 4 < reads;
        const double merit = is_named            ? 3
                             : follows_direction ? 2 - static_cast<double>(least_at_odds) / Strobes::most
                                                 : likeness_to_polling(column);
        if (column.moves && merit > 0.5)
            choices.push_back({channel, merit});
    }
    keep_best(choices, most_read_pins);
    std::vector<int> channels{Wiring::none};
    for (const Choice& choice : choices)
        channels.push_back(choice.channel);
    return channels;
}

void BusSearch::add_framings(const Wiring& wiring) {
    // A long text, or a row of blanks, says less than the instructions around it.
    constexpr int most_bytes_of_a_text = 8;
    constexpr int most_bytes_of_text = 16;
    const std::vector<Latch> latches = strobes_.traffic(wiring, 400).latches;
    const double bits = scales_.place(wiring, pin::rs, wiring[pin::rs]).total();
    for (const Width width : {Width::Four, Width::Eight}) {
        if (width == Width::Four && (clues_.given.wired() & pin::db_low) != 0)
            continue;
        const SentBytes sent = pair_as_sent(latches, width);

        Framing& framing = framings_.emplace_back(Framing{wiring, width, {}, bits + framing_evidence(sent)});
        int in_text = 0;
        int of_text = 0;
        for (const SentByte byte : sent.bytes) {
            in_text = byte.rs ? in_text + 1 : 0;
            const bool is_more_text =
                byte.rs && (in_text > most_bytes_of_a_text || ++of_text > most_bytes_of_text);
            if (!is_more_text && framing.bytes.size() < most_bytes &&
                (width == Width::Eight || byte.high != byte.low))
                framing.bytes.push_back(byte);
        }
    }
}

bool BusSearch::may_place(const Draft& draft, int channel) const {
    const int given = clues_.given.channels[7 - draft.placed];
    return given != Wiring::none ? channel == given
                                 : !draft.wiring.uses(channel) && !clues_.given.uses(channel);
}

BusSearch::Draft BusSearch::with_next_pin(Draft draft, int channel, bool score) const {
    const std::vector<SentByte>& bytes = draft.framing->bytes;
    const Width width = draft.framing->width;
    const int bit = 7 - draft.placed++;
    const Strobes::Bits& high = strobes_[channel].high;
    int ones = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        const int first = high[bytes[at].high] ? 1 : 0;
        const int second = width == Width::Four && high[bytes[at].low] ? 1 : 0;
        draft.values[at] |= static_cast<std::uint8_t>(first << bit | second << bit >> 4);
        ones += first + second;
    }
    draft.pin_bits += scales_.place(draft.wiring, pin::bit(bit), channel).total() -
                      idle_evidence(ones, static_cast<int>(bytes.size()) * 8 / pins_of(width));
    draft.wiring.channels[bit] = channel;
    if (!score)
        return draft;
    const std::array tables{&partial_evidence(width, draft.placed, {0, 0, false, false}),
                            &partial_evidence(width, draft.placed, {0, 0, false, true}),
                            &partial_evidence(width, draft.placed, {0, 0, true, false})};
    draft.bits = draft.framing->bits + draft.pin_bits;
    for (std::size_t at = 0; at < bytes.size(); ++at)
        draft.bits += (*tables[bytes[at].rs ? 2 : bytes[at].in_opening ? 1 : 0])[draft.values[at]];
    return draft;
}

/// Each from DB7 down. Of runs that read the same, only the likeliest is kept.
std::vector<std::vector<int>> BusSearch::runs_in_order(Width width) const {
    struct Run {
        std::vector<int> channels;
        double bits;
    };
    std::map<std::vector<int>, Run> by_kinds;
    const auto offer = [&](const std::vector<int>& channels) {
        Run run{channels, 0};
        Wiring wiring;
        std::vector<int> kinds;
        std::set<int> moving;
        for (std::size_t at = 0; at < channels.size(); ++at) {
            run.bits += scales_.place(wiring, pin::bit(7 - at), channels[at]).total();
            wiring.channels[7 - at] = channels[at];
            kinds.push_back(strobes_[channels[at]].kind);
            if (strobes_[channels[at]].moves)
                moving.insert(kinds.back());
        }
        if (moving.size() < 3 || wiring.uses(strobes_.enable()))
            return;
        Run& best = by_kinds.try_emplace(kinds, run).first->second;
        best = run.bits > best.bits ? run : best;
    };
    for (int first = 0; first < clues_.survey.size(); ++first) {
        for (std::size_t order = 0; order < 2; ++order) {
            std::vector<int> channels{first};
            while (std::ssize(channels) < pins_of(width) &&
                   clues_.survey.channels[channels.back()].next[order] >= 0)
                channels.push_back(clues_.survey.channels[channels.back()].next[order]);
            if (std::ssize(channels) < pins_of(width))
                continue;
            offer({channels.rbegin(), channels.rend()});
            offer(channels);
        }
    }
    std::vector<Run> runs;
    runs.reserve(by_kinds.size());
    for (auto& entry : by_kinds)
        runs.push_back(std::move(entry.second));
    keep_best(runs, most_runs);
    std::vector<std::vector<int>> lists(runs.size());
    std::transform(runs.begin(), runs.end(), lists.begin(), [](const Run& run) { return run.channels; });
    return lists;
}

Candidates BusSearch::in_order() const {
    std::vector<Draft> drafts;
    for (const Width width : {Width::Four, Width::Eight}) {
        for (const std::vector<int>& run :
             framings_.empty() ? std::vector<std::vector<int>>{} : runs_in_order(width)) {
            for (const Framing& framing : framings_) {
                Draft draft{&framing, framing.wiring};
                // In plain text DB6 reads the same as RS, and may have been taken for it.
                const auto is_in_run = [&](int channel) {
                    return std::count(run.begin(), run.end(), channel) > 0;
                };
                for (const int twin : strobes_.twins(framing.wiring[pin::rs])) {
                    if (is_in_run(draft.wiring[pin::rs]) && !draft.wiring.uses(twin) &&
                        !clues_.given.has(pin::rs))
                        draft.wiring[pin::rs] = twin;
                }
                while (framing.width == width && draft.placed < pins_of(width) &&
                       may_place(draft, run[draft.placed]))
                    draft = with_next_pin(draft, run[draft.placed], draft.placed + 1 == pins_of(width));
                if (draft.placed == pins_of(width))
                    drafts.push_back(draft);
            }
        }
    }
    return weigh_best(drafts);
}

Candidates BusSearch::scattered() const {
    const std::vector<int> pool = best_for(pin::bit(7), most_scattered_pins);
    std::vector<Draft> finished;
    for (const Width width : {Width::Four, Width::Eight}) {
        std::vector<Draft> beam;
        for (const Framing& framing : framings_) {
            if (framing.width == width)
                beam.push_back({&framing, framing.wiring});
        }
        for (int bit = 7; bit >= 8 - pins_of(width); --bit) {
            std::vector<Draft> longer;
            for (const Draft& draft : beam) {
                for (const int channel : next_pins(draft, pool))
                    longer.push_back(with_next_pin(draft, channel, true));
            }
            beam = varied_best(std::move(longer));
        }
        finished.insert(finished.end(), beam.begin(), beam.end());
    }
    return weigh_best(finished);
}

/// The first pins placed say little, so no one framing may fill the beam.
std::vector<BusSearch::Draft> BusSearch::varied_best(std::vector<Draft> drafts) {
    keep_best(drafts, drafts.size());
    std::map<const Framing*, int> of_framing;
    std::map<int, int> of_read_pin;
    std::erase_if(drafts, [&](const Draft& draft) {
        return ++of_framing[draft.framing] > beam_width / 2 ||
               ++of_read_pin[draft.wiring[pin::rw]] > beam_width;
    });
    return drafts;
}

/// One channel of each kind in the pool: a neighbour of the last pin if there is one, and a twin if the
/// pool's own is taken.
std::vector<int> BusSearch::next_pins(const Draft& draft, const std::vector<int>& pool) const {
    if (const int given = clues_.given.channels[7 - draft.placed]; given != Wiring::none)
        return {given};
    const int above = draft.placed == 0 ? Wiring::none : draft.wiring.channels[8 - draft.placed];
    const std::vector<Survey::Channel>& channels = clues_.survey.channels;
    std::vector<int> choices;
    for (int choice : pool) {
        for (const int twin : strobes_.twins(choice)) {
            const bool is_neighbour =
                above != Wiring::none && (channels[twin].is_before(above) || channels[above].is_before(twin));
            if (may_place(draft, twin) && (is_neighbour || !may_place(draft, choice)))
                choice = twin;
        }
        if (may_place(draft, choice))
            choices.push_back(choice);
    }
    return choices;
}

Candidates BusSearch::weigh_best(const std::vector<Draft>& drafts) const {
    // The quick look favours whichever framing holds more bytes, so each width and each R/W has finalists of
    // its own.
    Candidates candidates;
    std::map<std::pair<Width, int>, std::vector<Draft>> groups;
    for (const Draft& draft : drafts)
        groups[{draft.framing->width, draft.wiring[pin::rw]}].push_back(draft);
    for (auto& [group, own] : groups) {
        keep_best(own, finalists);
        for (const Draft& draft : own)
            candidates.push_back(scales_.weigh(draft.wiring));
    }
    // Where the host uses four bits, nothing tells which other pins it has wired.
    std::erase_if(candidates, [&](const Candidate& c) {
        return c.wiring.has(pin::db) && c.verdict.width == Width::Four &&
               (clues_.given.wired() & pin::db_low) == 0;
    });
    rank(candidates);
    for (std::size_t at = 0; at < std::min<std::size_t>(candidates.size(), 2); ++at)
        find_read_pin(candidates[at]);
    return candidates;
}

void BusSearch::refine(Candidates& ranked) const {
    constexpr int most_rounds = 4;
    const std::vector<int> pool = best_for(pin::bit(7), most_scattered_pins);
    for (int round = 0; round < most_rounds; ++round) {
        const Wiring best = ranked[0].wiring;
        // A wiring that is all in order costs so much less than its neighbours that only other pins for RS
        // can rival it.
        const bool in_order = ranked[0].is_in_order;
        for (std::size_t bit = in_order ? 8 : 0; pin::bit(bit) <= pin::rs; ++bit) {
            if (best.channels[bit] == Wiring::none || clues_.given.channels[bit] != Wiring::none)
                continue;
            std::vector<int> others = pool;
            const std::vector<int>& twins = strobes_.twins(best.channels[bit]);
            std::copy_if(twins.begin(), twins.end(), std::back_inserter(others), [&](int twin) {
                return std::count(pool.begin(), pool.end(), twin) == 0 && !clues_.given.uses(twin);
            });
            for (const int channel : others) {
                Wiring changed = best;
                auto* const other = std::find(changed.channels.begin(), changed.channels.end(), channel);
                if (other <= &changed.channels[bit] ||
                    (other != changed.channels.end() && other > &changed[pin::rs]))
                    continue;
                if (other != changed.channels.end())
                    *other = best.channels[bit];
                changed.channels[bit] = channel;
                ranked.push_back(scales_.weigh(changed));
            }
        }
        if (!in_order)
            offer_reads_for_addresses(best, pool, ranked);
        rank(ranked);
        find_read_pin(ranked[0]);
        if (ranked[0].wiring.channels == best.channels || ranked[0].wiring[pin::e] != strobes_.enable())
            break;
    }
}

/// If R/W is taken for DB7, each status read passes for a Set DDRAM.
void BusSearch::offer_reads_for_addresses(const Wiring& wiring, const std::vector<int>& pool,
                                          Candidates& candidates) const {
    if (wiring.has(pin::rw) || clues_.given.has(pin::bit(7)))
        return;
    Wiring reading = wiring;
    reading[pin::rw] = wiring[pin::bit(7)];
    for (const int channel : pool) {
        reading[pin::bit(7)] = channel;
        if (!wiring.uses(channel))
            candidates.push_back(scales_.weigh(reading));
    }
}

void BusSearch::find_read_pin(Candidate& candidate) const {
    if (candidate.wiring.has(pin::rw) || candidate.verdict.evidence.instructions <= 0)
        return;
    const Wiring unread = candidate.wiring;
    for (const int channel : best_for(pin::rw, most_address_pins)) {
        if (unread.uses(channel) || (!strobes_[channel].moves && clues_.hints[channel].control != pin::rw))
            continue;
        Wiring reading = unread;
        reading[pin::rw] = channel;
        if (const Candidate other = scales_.weigh(reading); other.bits() > candidate.bits())
            candidate = other;
    }
}

} // namespace lcdsim
