#include "diagnosis/traffic/likelihood.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <string_view>

namespace lcdsim {
namespace {

double against_chance(double probability) {
    return std::log2(probability * 256);
}

/// How often each kind of instruction follows `before`.
double share_of_kind(Op before, Op kind) {
    //                                       none  Clear Home  Entry Display Shift Function CGRAM DDRAM
    constexpr std::array<double, 9> resetting{0.04, 0.08, 0.07, 0.06, 0.25, 0.015, 0.42, 0.01, 0.055};
    constexpr std::array<double, 9> setting_up{0.01, 0.25, 0.06, 0.2, 0.17, 0.015, 0.03, 0.045, 0.22};
    constexpr std::array<double, 9> running{0.005, 0.13, 0.04, 0.015, 0.03, 0.05, 0.01, 0.05, 0.67};
    // Reset steps that are sent as whole bytes read as Home (03, 02) or as nothing (00).
    const bool in_reset =
        before == Op::PowerOn || before == Op::FunctionSet || before == Op::Home || before == Op::Nothing;
    const bool in_set_up = before == Op::Clear || before == Op::EntryMode || before == Op::DisplayControl;
    return (in_reset ? resetting : in_set_up ? setting_up : running)[static_cast<std::size_t>(kind)];
}

double share_of_function_set(Width width, unsigned code) {
    if (width == Width::Eight)
        return code == 0x38 ? 0.6 : code == 0x30 ? 0.22 : code == 0x3C ? 0.06 : code > 0x30 ? 0.007 : 0.002;
    switch (code) {
    case 0x28: return 0.4;
    case 0x33:
    case 0x32: return 0.15; // Two reset steps each.
    case 0x30:
    case 0x20: return 0.07;
    case 0x2C:
    case 0x22:
    case 0x38: return 0.03;
    default: return 0.003;
    }
}

double share_of_address(unsigned address) {
    const unsigned position = address & 0x3F;
    if (position == 0)
        return 0.27;
    if (position == 0x14 || position == 0x10)
        return position == 0x14 ? 0.04 : 0.012;
    return position < 16 ? 0.009 : position < 40 ? 0.0018 : 0.0001;
}

double share_within_kind(Width width, std::uint8_t code) {
    switch (decode_op(false, false, code)) {
    case Op::Home: return code == 0x02 ? 0.7 : 0.3;
    case Op::EntryMode: return code == 0x06 ? 0.91 : 0.03;
    case Op::DisplayControl:
        return code == 0x0C ? 0.5 : code == 0x08 || code >= 0x0E ? 0.15 : code == 0x0D ? 0.035 : 0.005;
    case Op::Shift: return code % 4 == 0 ? 0.235 : 0.005;
    case Op::FunctionSet: return share_of_function_set(width, code);
    case Op::SetCgram: return code == 0x40 ? 0.45 : code % 8 == 0 ? 0.07 : 0.001;
    case Op::SetDdram: return share_of_address(code & 0x7F);
    default: return 1;
    }
}

double instruction_share(Width width, Op before, std::uint8_t code) {
    return share_of_kind(before, decode_op(false, false, code)) * share_within_kind(width, code);
}

enum CharacterKind : std::uint8_t { Lower, Upper, Digit, Space, Mark, Special, Other };

CharacterKind kind_of(int code) {
    const auto character = static_cast<char>(code);
    if (code < 0x80 && is_letter(character))
        return code >= 'a' ? Lower : Upper;
    if (is_digit(character) || code == ' ')
        return code == ' ' ? Space : Digit;
    if (std::string_view(".:,-!%/=>*").find(character) != std::string_view::npos)
        return Mark;
    // Custom glyphs, the degree sign, the full block, and the rest of ASCII.
    return code < 8 || code == 0xDF || code == 0xFF || (code > ' ' && code < 0x80) ? Special : Other;
}

double share_within_kind(int code) {
    constexpr std::string_view by_frequency = "eatoinrslcdmuhpgbfwvykjxzq";
    switch (kind_of(code)) {
    case Lower:
    case Upper:
        return 0.108 * std::pow(0.9, static_cast<double>(by_frequency.find(static_cast<char>(code | 0x20))));
    case Digit: return code == '0' ? 0.26 : code <= '2' ? 0.14 : 0.065;
    case Space: return 1;
    case Mark: return code == ':' || code == '.' ? 0.22 : 0.07;
    case Special: return 1.0 / 33;
    default: return 1.0 / 150;
    }
}

bool is_vowel(int code) {
    return std::string_view("aeiouy").find(static_cast<char>(code | 0x20)) != std::string_view::npos;
}

double character_share(int before, int code) {
    static const std::array<double, 256> within = [] {
        std::array<double, 256> shares{};
        for (int each = 0; each < 256; ++each)
            shares[each] = share_within_kind(each);
        return shares;
    }();
    // By the kind before: lower, upper, digit, space, mark, special, other.
    constexpr std::array<std::array<double, 7>, 7> follows{{{0.75, 0.015, 0.01, 0.15, 0.06, 0.01, 0.005},
                                                            {0.36, 0.42, 0.03, 0.11, 0.06, 0.015, 0.005},
                                                            {0.03, 0.06, 0.5, 0.18, 0.18, 0.045, 0.005},
                                                            {0.17, 0.36, 0.2, 0.16, 0.055, 0.045, 0.01},
                                                            {0.05, 0.1, 0.36, 0.32, 0.13, 0.035, 0.005},
                                                            {0.08, 0.2, 0.12, 0.2, 0.06, 0.31, 0.03},
                                                            {0.12, 0.08, 0.05, 0.1, 0.03, 0.07, 0.55}}};
    const CharacterKind last = before < 0 ? Space : kind_of(before);
    const CharacterKind kind = kind_of(code);
    const double share = follows[last][kind] * within[code];
    if (last > Upper || kind > Upper)
        return share;
    // In every language written in these letters, vowels and consonants tend to take turns.
    return share * (is_vowel(before) ? (is_vowel(code) ? 0.45 : 1.35) : (is_vowel(code) ? 1.4 : 0.75));
}

double glyph_row_share(int row) {
    return row == 0 || row == 0x1F ? 0.2 : row < 0x20 ? 0.0185 : 0.0002;
}

/// With no neighbours to go by. `place` is 0 in the opening, 1 for a later instruction and 2 for data.
double plain_share(Width width, int place, std::uint8_t code) {
    constexpr double arbitrary = 0.03 / 256;
    if (place == 0)
        return (instruction_share(width, Op::PowerOn, code) + instruction_share(width, Op::Clear, code)) / 2 +
               arbitrary;
    if (place == 1)
        return instruction_share(width, Op::WriteData, code) + arbitrary;
    return 0.45 * character_share(' ', code) + 0.4 * character_share('s', code) +
           0.12 * glyph_row_share(code) + arbitrary;
}

using Evidence = std::array<float, 256>;

/// By place, and then by the number of known pins.
std::array<std::array<Evidence, 9>, 3> sum_over_unknown_pins(Width width) {
    std::array<std::array<Evidence, 9>, 3> tables{};
    for (int place = 0; place < 3; ++place) {
        std::array<double, 256> shares{};
        for (int code = 0; code < 256; ++code)
            shares[code] = plain_share(width, place, static_cast<std::uint8_t>(code));
        for (int known = 1; known <= (width == Width::Four ? 4 : 8); ++known) {
            const unsigned top = 0xFF00U >> known & 0xFF;
            const unsigned mask = width == Width::Four ? top | top >> 4 : top;
            std::array<double, 256> sums{};
            for (unsigned code = 0; code < 256; ++code)
                sums[code & mask] += shares[code];
            for (unsigned code = 0; code < 256; ++code)
                tables[place][known][code] =
                    (code & ~mask) != 0 ? 0 : static_cast<float>(std::log2(sums[code]) + std::popcount(mask));
        }
    }
    return tables;
}

} // namespace

double instruction_evidence(Width width, Op before, int last_address, std::uint8_t code) {
    // Some drivers address each row of a glyph. The like for DDRAM gets no credit: a status read looks just
    // so.
    constexpr double next_address = 0.1;
    return against_chance(instruction_share(width, before, code) +
                          (before == Op::WriteData && code == last_address + 1 ? next_address : 0));
}

double character_evidence(int before, std::uint8_t code) {
    // A walk through the character set is a common test.
    constexpr double next_in_order = 0.04;
    return against_chance(character_share(before, code) * (1 - next_in_order) +
                          (code == before + 1 && before >= ' ' ? next_in_order : 0));
}

double glyph_row_evidence(std::uint8_t row) {
    return against_chance(glyph_row_share(row));
}

double lone_nibble_evidence(unsigned nibble) {
    return std::log2(16 * (nibble == 3    ? 0.35
                           : nibble == 2  ? 0.25
                           : nibble == 0  ? 0.17
                           : nibble == 15 ? 0.11
                                          : 0.01));
}

double register_select_evidence(std::span<const SentByte> bytes) {
    bytes = bytes.first(std::min<std::size_t>(bytes.size(), 48));
    double bits = 0;
    int ones = 0;
    for (std::size_t at = 1; at < bytes.size(); ++at) {
        const double to_text = bytes[at - 1].rs ? 0.87 : bytes[at - 1].in_opening ? 0.17 : 0.7;
        bits += 1 + std::log2(bytes[at].rs ? to_text : 1 - to_text);
        ones += bytes[at].rs ? 1 : 0;
    }
    // Some hosts address every character, and some never move the cursor.
    constexpr double other_habits = -4;
    // Any slow signal has long runs, so they are never worth much.
    constexpr double most = 5;
    return bytes.empty() ? 0
                         : std::clamp(bits - idle_evidence(ones, static_cast<int>(bytes.size()) - 1),
                                      other_habits, most);
}

const std::array<float, 256>& partial_evidence(Width width, int known, SentByte byte) {
    static const std::array tables{sum_over_unknown_pins(Width::Four), sum_over_unknown_pins(Width::Eight)};
    return tables[static_cast<std::size_t>(width)][byte.rs ? 2 : byte.in_opening ? 0 : 1][known];
}

double idle_evidence(int ones, int count) {
    // Krichevsky and Trofimov's estimate: the cost of learning the bias is included. `products[n]` is log2 of
    // 1/2 x 3/2 x ..., and `factorials[n]` of n!.
    constexpr int most = 1024;
    static const std::array<std::array<double, most + 1>, 2> logs = [] {
        std::array<std::array<double, most + 1>, 2> sums{};
        for (int n = 1; n <= most; ++n) {
            sums[0][n] = sums[0][n - 1] + std::log2(n - 0.5);
            sums[1][n] = sums[1][n - 1] + std::log2(n);
        }
        return sums;
    }();
    const auto& [products, factorials] = logs;
    return std::max(0.0, count + products.at(ones) + products.at(count - ones) - factorials.at(count));
}

} // namespace lcdsim
