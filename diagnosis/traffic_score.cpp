#include "diagnosis/traffic_score.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {
namespace {

/// A symbol counts only this often, so that a repeating signal cannot pile up a score.
constexpr int most_repeats = 4;

double instruction_frequency(unsigned code) {
    switch (code) {
    case 0x01:
    case 0x06:
    case 0x0C:
    case 0x80:
    case 0xC0: return 0.075;
    case 0x28:
    case 0x38: return 0.05;
    case 0x02:
    case 0x08:
    case 0x30:
    case 0x0E:
    case 0x0F:
    case 0x94:
    case 0xD4:
    case 0x40: return 0.02;
    case 0x10:
    case 0x14:
    case 0x18:
    case 0x1C:
    case 0x20:
    case 0x33:
    case 0x32:
    case 0x0D:
    case 0x90:
    case 0xD0: return 0.008;
    case 0x03:
    case 0x04:
    case 0x05:
    case 0x07:
    case 0x2C:
    case 0x3C:
    case 0x3F:
    case 0x2F: return 0.002;
    default: break;
    }
    if (code >= 0x80)
        return (code & 0x3F) < 20 ? 0.0045 : (code & 0x3F) < 40 ? 0.0008 : 0.00005;
    return code >= 0x40 ? (code % 8 == 0 ? 0.004 : 0.0001) : 0.0001;
}

double character_frequency(unsigned code) {
    constexpr std::string_view by_frequency = "etaoinsrlhdcumpfgwybvkxjqz";
    const auto character = static_cast<char>(code);
    if (const std::size_t rank = by_frequency.find(static_cast<char>(character | 0x20));
        code >= 'A' && code <= 'z' && rank != std::string_view::npos) {
        return (code >= 'a' ? 0.05 : 0.016) * std::pow(code >= 'a' ? 0.88 : 0.92, static_cast<double>(rank));
    }
    if (code == ' ')
        return 0.14;
    if (code >= '0' && code <= '9')
        return code <= '2' ? 0.025 : 0.011;
    if (std::string_view(".:,-!%/=").find(character) != std::string_view::npos)
        return 0.007;
    if (code < 8 || code == 0xDF || code == 0xFF)
        return 0.002;
    return code > ' ' && code < 0x80 ? 0.001 : code > 0xA0 ? 0.0004 : 0.0002;
}

struct Tables {
    std::array<float, 512> whole{};      ///< By RS, then byte.
    std::array<float, 32> high_nibble{}; ///< By RS, then nibble.
};

const Tables& tables() {
    static const Tables built = [] {
        Tables result;
        std::array<double, 32> sums{};
        for (unsigned symbol = 0; symbol < 512; ++symbol) {
            const double frequency =
                symbol < 256 ? instruction_frequency(symbol) : character_frequency(symbol - 256);
            result.whole[symbol] = static_cast<float>(std::log2(frequency * 256));
            sums[symbol / 16] += frequency;
        }
        for (std::size_t index = 0; index < sums.size(); ++index)
            result.high_nibble[index] = static_cast<float>(std::log2(sums[index] * 16));
        return result;
    }();
    return built;
}

} // namespace

Traffic latches_of(std::span<const PinChange> changes, PinMask enable) {
    Traffic traffic;
    for (std::size_t at = 1; at < changes.size(); ++at) {
        const Pins held = changes[at - 1].pins;
        if (!held.high(enable) || changes[at].pins.high(enable))
            continue;
        const PinMask levels = held.pulled_up();
        traffic.latches.push_back({changes[at].time, static_cast<std::uint8_t>(levels),
                                   (levels & pin::rs) != 0, (levels & pin::rw) != 0});
        if ((held.driven & pin::db_low) != 0)
            traffic.wires = Wires::Eight;
    }
    return traffic;
}

TrafficScore::TrafficScore(Start start, Wires wires)
    : wires_(wires), eight_bit_(start == Start::Cold || start == Start::EightBit),
      skip_first_(start == Start::HalfByte) {}

void TrafficScore::add(unsigned symbol, float bits) {
    if (seen_[symbol] == most_repeats)
        return;
    if (seen_[symbol]++ == 0 && symbol >= 256)
        ++variety_;
    bits_ += bits;
    peak_bits_ = std::max(peak_bits_, bits_);
}

void TrafficScore::feed(const Latch& latch) {
    if (skip_first_) {
        skip_first_ = false;
        return;
    }
    // Taking some other pin for R/W turns status reads into writes that leave the chip no time.
    if (!half_pending_ && !latch.read && latch.time - last_write_ < 15_us && wires_ == Wires::Eight &&
        hasty_writes_++ < 6)
        bits_ -= 2;
    last_write_ = latch.read ? long_ago : latch.time;
    if (eight_bit_) {
        if (!latch.read)
            take_byte(latch.bus, latch.rs, wires_ == Wires::Eight);
        return;
    }
    half_pending_ = !half_pending_;
    if (half_pending_) {
        // Drivers pause between bytes more than inside them; a weak sign, but it settles the phase of plain
        // text.
        if (inside_gap_ > latch.time - last_time_ && rhythm_faults_++ < 12)
            bits_ -= 0.5;
        first_half_ = latch;
        return;
    }
    inside_gap_ = latch.time - first_half_.time;
    last_time_ = latch.time;
    if (latch.rs != first_half_.rs || latch.read != first_half_.read)
        bits_ -= 8;
    if (!latch.read)
        take_byte(static_cast<std::uint8_t>((first_half_.bus & 0xF0) | latch.bus >> 4), latch.rs, true);
}

void TrafficScore::take_byte(std::uint8_t byte, bool rs, bool whole) {
    const unsigned symbol = (rs ? 256 : 0) + (whole ? byte : byte & 0xF0);
    const Op op = decode_op(rs, false, byte);
    if (!whole && wires_ == Wires::Four) {
        // Four wires can usefully send nothing but function sets to a chip in 8-bit mode.
        bits_ += op == Op::FunctionSet ? 0 : -3;
        if (op == Op::FunctionSet)
            add(symbol, 3);
    } else if (symbol == last_symbol_ && whole && !in_cgram_ && op != Op::FunctionSet) {
        // A clock that is faster than E latches each byte several times.
        if (repeats_++ < 40)
            bits_ -= byte == ' ' ? 0 : 1;
    } else if (rs && in_cgram_) {
        add(symbol, byte < 0x20 ? 1.5F : -3);
    } else {
        const float bits = whole ? tables().whole[symbol] : tables().high_nibble[symbol / 16];
        // A walk through the character set is a common test, and no evidence against.
        add(symbol, rs && whole && symbol == last_symbol_ + 1 ? std::max(bits, 0.0F) : bits);
    }
    if (whole && eight_bit_ && (symbol == 0x32 || symbol == 0x33))
        bits_ -= 4; // Only two reset nibbles make these.
    last_symbol_ = symbol;
    if (op == Op::FunctionSet)
        eight_bit_ = (byte & 0x10) != 0;
    if (op == Op::SetCgram || op == Op::SetDdram || op == Op::Clear || op == Op::Home ||
        (!whole && symbol == 0))
        in_cgram_ = op == Op::SetCgram;
    display_on_ |= whole ? symbol >= 0x0C && symbol <= 0x0F : symbol == 0 && wires_ != Wires::Four;
}

bool opens_with_reset(std::span<const Latch> latches, Wires wires) {
    std::array<int, 6> nibbles{-1, -1, -1, -1, -1, -1};
    std::size_t count = 0;
    for (const Latch& latch : latches) {
        if (!latch.read)
            nibbles[count++] = latch.rs ? -1 : latch.bus >> 4;
        if (count == nibbles.size())
            break;
    }
    const auto sets_function = [&](std::size_t at) { return nibbles[at] == 2 || nibbles[at] == 3; };
    // Up to two stray strobes may come first.
    for (std::size_t at = 0; at < 3; ++at) {
        if (!sets_function(at))
            continue;
        if (sets_function(at + 1) || (nibbles[at + 1] == 0 && nibbles[at + 2] == 3) ||
            (wires != Wires::Four && nibbles[at] == 3))
            return true;
    }
    return false;
}

Verdict judge_traffic(const Traffic& traffic) {
    const bool opens = opens_with_reset(traffic.latches, traffic.wires);
    Verdict best;
    for (const Start start : {Start::Cold, Start::EightBit, Start::FourBit, Start::HalfByte}) {
        if (opens != (start == Start::Cold) || (start == Start::EightBit && traffic.wires == Wires::Four))
            continue;
        TrafficScore score(start, traffic.wires);
        for (const Latch& latch : traffic.latches)
            score.feed(latch);
        if (score.bits() > best.bits)
            best = {score.bits(), start, opens && score.turned_display_on(), score.variety(),
                    score.peak_bits()};
    }
    const auto writes = std::count_if(traffic.latches.begin(), traffic.latches.end(),
                                      [](const Latch& latch) { return !latch.read; });
    if (writes > 0)
        best.mean_gap = (traffic.latches.back().time - traffic.latches.front().time) / writes;
    return best;
}

} // namespace lcdsim
