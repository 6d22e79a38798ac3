#include "diagnosis/traffic/traffic.hpp"

#include <algorithm>

namespace lcdsim {

Traffic traffic_of(std::span<const PinChange> changes, PinMask enable) {
    Traffic traffic;
    for (std::size_t at = 1; at < changes.size(); ++at) {
        const Pins held = changes[at - 1].pins;
        if (!held.high(enable) || changes[at].pins.high(enable))
            continue;
        const PinMask levels = held.pulled_up();
        traffic.latches.push_back({changes[at].time, static_cast<std::uint8_t>(levels),
                                   (levels & pin::rs) != 0, (levels & pin::rw) != 0});
        if ((held.driven & pin::db_low) != 0)
            traffic.wires = Width::Eight;
    }
    return traffic;
}

SentBytes pair_as_sent(std::span<const Latch> latches, Width width, bool odd_phase) {
    std::vector<std::uint32_t> writes;
    writes.reserve(latches.size());
    for (std::uint32_t at = 0; at < latches.size(); ++at) {
        if (!latches[at].read)
            writes.push_back(at);
    }
    SentBytes sent;
    sent.bytes.reserve(writes.size());
    const std::size_t step = width == Width::Four ? 2 : 1;
    bool opening = true;
    for (std::size_t begin = 0, end = 0; begin < writes.size(); begin = end) {
        const bool rs = latches[writes[begin]].rs;
        while (end < writes.size() && latches[writes[end]].rs == rs)
            ++end;
        const bool first = begin == 0;
        const bool last = end == writes.size();
        const bool odd = (end - begin) % step != 0;
        // A glitch or two with RS high, from an MCU in reset, does not end the opening.
        opening &= !rs || (first && end <= 2);
        const bool lone_first =
            first && last && rs ? odd_phase && step == 2 : odd && (first || (!rs && (opening || !last)));
        if (lone_first && !rs)
            sent.bytes.push_back({writes[begin], writes[begin], rs, opening});
        for (std::size_t at = begin + (lone_first ? 1 : 0); at + step <= end; at += step)
            sent.bytes.push_back({writes[at], writes[at + step - 1], rs, opening});
        sent.begins_mid_byte |= first && lone_first;
        if (step == 2 && !first && !last && !opening)
            ++(odd ? sent.torn_runs : sent.whole_runs);
    }
    return sent;
}

Time usual_pace(std::span<const Latch> latches, Width width) {
    const std::vector<SentByte> bytes = pair_as_sent(latches, width).bytes;
    std::array<std::vector<Time>, 2> gaps;
    for (std::size_t at = 1; at < bytes.size(); ++at)
        gaps[bytes[at - 1].rs && bytes[at].rs ? 1 : 0].push_back(latches[bytes[at].high].time -
                                                                 latches[bytes[at - 1].high].time);
    std::vector<Time>& chosen = gaps[gaps[1].empty() ? 0 : 1];
    if (chosen.empty())
        return {};
    const auto middle = chosen.begin() + (std::ssize(chosen) - 1) / 2;
    std::nth_element(chosen.begin(), middle, chosen.end());
    return *middle;
}

} // namespace lcdsim
