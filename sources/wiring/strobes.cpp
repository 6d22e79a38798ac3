#include "sources/wiring/strobes.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <utility>
#include <vector>

namespace lcdsim {

void Strobes::Bits::set(std::size_t from, std::size_t to) {
    while (from < to) {
        const std::size_t length = std::min(to - from, 64 - from % 64);
        words_[from / 64] |= (~std::uint64_t{0} >> (64 - length)) << from % 64;
        from += length;
    }
}

std::size_t Strobes::Bits::count() const {
    return differences({});
}

std::size_t Strobes::Bits::differences(const Bits& other) const {
    std::size_t total = 0;
    for (std::size_t word = 0; word < words_.size(); ++word)
        total += std::popcount(words_[word] ^ other.words_[word]);
    return total;
}

Strobes::Strobes(const Survey& survey, int enable) : twins_(survey.channels.size()), enable_(enable) {
    const std::vector<Survey::Change>& changes = survey.channels[enable].changes;
    std::vector<double> duties;
    for (std::size_t at = 1; at < changes.size() && size() < most; ++at) {
        if (changes[at - 1].state != Survey::High)
            continue;
        rises_.push_back(changes[at - 1].step);
        falls_.push_back(changes[at].step);
        const Time fell = survey.time_of(falls_.back());
        if (!times_.empty() && fell > times_.back())
            duties.push_back((fell - survey.time_of(rises_.back())).seconds() /
                             (fell - times_.back()).seconds());
        times_.push_back(fell);
    }
    for (const double duty : duties)
        duty_ += duty / static_cast<double>(duties.size());

    std::map<Bits, int> kinds;
    columns_.reserve(survey.channels.size());
    for (int channel = 0; channel < survey.size(); ++channel) {
        Column& column = columns_.emplace_back(sample(survey.channels[channel]));
        column.kind = kinds.try_emplace(column.high, channel).first->second;
        if (twins_[column.kind].size() < 16)
            twins_[column.kind].push_back(channel);
    }
}

Strobes::Column Strobes::sample(const Survey::Channel& channel) const {
    // Set to its level, cleared, let go and taken back: more than this is not for the LCD's sake.
    constexpr std::ptrdiff_t most_changes_per_strobe = 4;
    Column column;
    column.known = std::upper_bound(falls_.begin(), falls_.end(), channel.known_until) - falls_.begin();
    const auto end = channel.changes.end();
    auto next = channel.changes.begin();
    for (std::size_t strobe = 0; strobe < column.known;) {
        const auto before = next;
        const auto is_earlier = [&](Survey::Change change) { return change.step < falls_[strobe]; };
        for (int steps = 0; steps < 8 && next != end && is_earlier(*next); ++steps)
            ++next;
        if (next != end && is_earlier(*next))
            next = std::partition_point(next, end, is_earlier);
        const Survey::Change held =
            next == channel.changes.begin() ? Survey::Change{0, Survey::Open} : *(next - 1);
        std::size_t until = next == end ? column.known : strobe + 1;
        if (until < column.known && falls_[until] <= next->step)
            until = std::upper_bound(falls_.begin() + static_cast<std::ptrdiff_t>(until), falls_.end(),
                                     next->step) -
                    falls_.begin();
        if (held.state != Survey::Low)
            column.high.set(strobe, until);
        if (held.state == Survey::Open)
            column.released.set(strobe, until);
        ++column.changed;
        column.restless += strobe > 0 && next - before > most_changes_per_strobe ? 1 : 0;
        column.unsteady +=
            held.step > rises_[strobe] || (next != end && next->step == falls_[until - 1]) ? 1 : 0;
        strobe = until;
    }
    if (!channel.changes.empty())
        column.before_use =
            std::lower_bound(falls_.begin(), falls_.end(), channel.changes[0].step) - falls_.begin();
    column.goes_on = end - next > 4 * most_changes_per_strobe;
    column.moves = column.high.count() > 0 && column.high.count() < column.known;
    return column;
}

int Strobes::moving_kinds() const {
    int kinds = 0;
    for (int channel = 0; channel < std::ssize(columns_); ++channel)
        kinds += columns_[channel].moves && columns_[channel].kind == channel ? 1 : 0;
    return kinds;
}

double Strobes::share_in_time(const Survey& survey, const Wiring& wiring) const {
    std::vector<Survey::Step> last_change(std::min<std::size_t>(size(), 96));
    for (const int channel : wiring.only(pin::db | pin::address).channels) {
        if (channel == Wiring::none)
            continue;
        const std::vector<Survey::Change>& changes = survey.channels[channel].changes;
        auto next = changes.begin();
        for (std::size_t at = 0; at < last_change.size(); ++at) {
            next = std::partition_point(next, changes.end(),
                                        [&](Survey::Change change) { return change.step < falls_[at]; });
            last_change[at] = std::max(last_change[at], next == changes.begin() ? 0 : (next - 1)->step);
        }
    }
    std::vector<std::pair<Time, bool>> delays;
    for (std::size_t at = 1; at < last_change.size(); ++at) {
        const Time delay = times_[at] - survey.time_of(last_change[at]);
        if (last_change[at] >= falls_[at - 1])
            delays.emplace_back(delay, delay * 16 < times_[at] - times_[at - 1]);
    }
    const auto in_time = std::count_if(delays.begin(), delays.end(), [&](const auto& own) {
        const auto is_alike = [&](const auto& other) {
            return std::abs((other.first - own.first).ns) * 50 <= own.first.ns;
        };
        return own.second || std::count_if(delays.begin(), delays.end(), is_alike) >
                                 std::max<std::ptrdiff_t>(1, std::ssize(delays) / 8);
    });
    return delays.empty() ? 1 : static_cast<double>(in_time) / static_cast<double>(delays.size());
}

Traffic Strobes::traffic(const Wiring& wiring, std::size_t most_writes) const {
    Traffic traffic{{}, wiring.has(pin::db) ? Width::Eight : Width::Four};
    std::size_t known = size();
    for (const int channel : wiring.only(pin::db | pin::address).channels)
        known = channel == Wiring::none ? known : std::min(known, columns_[channel].known);
    const auto open = static_cast<std::uint8_t>(~wiring.wired());
    const auto is_high = [&](PinMask pin, std::size_t at) {
        return wiring[pin] != Wiring::none && columns_[wiring[pin]].high[at];
    };
    for (std::size_t at = 0, writes = 0; at < known && writes < most_writes; ++at) {
        traffic.latches.push_back({times_[at], open, is_high(pin::rs, at), is_high(pin::rw, at)});
        writes += traffic.latches.back().read ? 0 : 1;
    }
    for (std::size_t bit = 0; bit < 8; ++bit) {
        for (std::size_t at = 0; wiring.channels[bit] != Wiring::none && at < traffic.latches.size(); ++at)
            traffic.latches[at].bus |=
                static_cast<std::uint8_t>(columns_[wiring.channels[bit]].high[at] ? 1U << bit : 0);
    }
    return traffic;
}

} // namespace lcdsim
