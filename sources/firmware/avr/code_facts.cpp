#include "sources/firmware/avr/code_facts.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

namespace lcdsim {
namespace {

constexpr unsigned reti = 0x9518;

bool is_far_jump(unsigned word) {
    return (word & 0xFE0E) == 0x940C;
}

bool is_near_jump(unsigned word) {
    return (word & 0xF000) == 0xC000;
}

bool has_two_words(unsigned word) {
    return (word & 0xFE0C) == 0x940C || (word & 0xFC0F) == 0x9000;
}

Address io_address(unsigned word) {
    return static_cast<Address>(0x20 + ((word >> 5 & 0x30) | (word & 15)));
}

void read_vector_table(const FirmwareImage& image, CodeFacts& facts) {
    const auto count = [&](unsigned bytes) {
        int slots = 0;
        // The table ends, at the latest, where the code that it jumps to begins.
        for (std::uint32_t at = 0, end = 100 * bytes; at < end; at += bytes, ++slots) {
            const unsigned word = image.word_at(at);
            const bool is_short = is_near_jump(word) || word == reti;
            const unsigned padding = image.word_at(at + 2);
            if (!(bytes == 2 ? is_short
                             : is_far_jump(word) || (is_short && (padding == 0 || padding == 0xFFFF))))
                break;
            if (const std::uint32_t target = jump_target(image, at).value_or(0); target > at)
                end = std::min(end, target);
        }
        return slots;
    };
    constexpr int fewest_vectors = 6;
    facts.vector_count = std::max(count(2), count(4));
    facts.vector_bytes = facts.vector_count < fewest_vectors ? 0 : count(4) > count(2) ? 4 : 2;
}

/// Start-up code loads the stack pointer with constants, before its first call.
std::optional<unsigned> read_first_stack(const FirmwareImage& image) {
    std::array<unsigned, 32> registers{};
    std::optional<unsigned> low;
    unsigned high = 0;
    std::uint32_t at = 0;
    for (int steps = 0; steps < 100; ++steps) {
        const unsigned word = image.word_at(at);
        const std::optional<std::uint32_t> target = jump_target(image, at);
        if (target && !is_far_jump(word) && !is_near_jump(word))
            break;
        if ((word & 0xF000) == 0xE000) // ldi
            registers[16 + (word >> 4 & 15)] = (word >> 4 & 0xF0) | (word & 15);
        if ((word & 0xF800) == 0xB800 && io_address(word) == 0x5D && !low) // out
            low = registers[word >> 4 & 31];
        if ((word & 0xF800) == 0xB800 && io_address(word) == 0x5E && high == 0)
            high = registers[word >> 4 & 31];
        at = target && *target > at ? *target : at + (has_two_words(word) ? 4 : 2);
    }
    return low ? std::optional{high << 8 | *low} : std::nullopt;
}

void note_instruction(const FirmwareImage& image, std::uint32_t at, CodeFacts& facts) {
    const unsigned word = image.word_at(at);
    if ((word & 0xF000) == 0xB000)
        facts.addresses.insert(io_address(word));
    if ((word & 0xFC00) == 0x9800)
        facts.addresses.insert(static_cast<Address>(0x20 + (word >> 3 & 31)));
    if ((word & 0xFC0F) == 0x9000)
        facts.addresses.insert(static_cast<Address>(image.word_at(at + 2)));
    facts.jumps_far |= (word & 0xFE0C) == 0x940C;
    facts.multiplies |= (word & 0xFC00) == 0x9C00;
    facts.calls_by_pointer |= word == 0x9509;
    facts.calls_by_extended_pointer |= word == 0x9519 || word == 0x9419;
}

bool ends_flow(unsigned word) {
    return is_far_jump(word) || is_near_jump(word) || word == 0x9508 || word == reti ||
           (word & 0xFFEF) == 0x9409 || word == 0xFFFF;
}

bool may_skip(unsigned word) {
    return (word & 0xFC00) == 0x1000 || (word & 0xFD00) == 0x9900 || (word & 0xFC08) == 0xFC00;
}

} // namespace

std::optional<std::uint32_t> jump_target(const FirmwareImage& image, std::uint32_t address) {
    const unsigned word = image.word_at(address);
    if ((word & 0xFE0C) == 0x940C)
        return 2 * ((word & 1) << 16 | image.word_at(address + 2));
    if ((word & 0xE000) != 0xC000)
        return std::nullopt;
    // Small parts wrap around the end of their flash.
    const auto offset = static_cast<std::int32_t>(word & 0x7FF) - static_cast<std::int32_t>(word & 0x800);
    return (address + 2 + 2 * offset) % std::bit_ceil(static_cast<std::uint32_t>(image.flash.size()));
}

CodeFacts read_code_facts(const FirmwareImage& image) {
    CodeFacts facts;
    read_vector_table(image, facts);
    facts.first_stack = read_first_stack(image);
    std::vector<bool> seen(image.flash.size());
    std::vector<std::uint32_t> starts{0};
    for (int vector = 1; vector < facts.vector_count; ++vector)
        starts.push_back(vector * facts.vector_bytes);
    while (!starts.empty()) {
        std::uint32_t at = starts.back();
        starts.pop_back();
        while (at < seen.size() && !seen[at]) {
            seen[at] = true;
            note_instruction(image, at, facts);
            const unsigned word = image.word_at(at);
            if (const std::optional<std::uint32_t> target = jump_target(image, at))
                starts.push_back(*target);
            if ((word & 0xF800) == 0xF000) // A branch.
                starts.push_back(at + 2 + 2 * ((word >> 3 & 63) - (word >> 3 & 64)));
            if (ends_flow(word))
                break;
            at += has_two_words(word) ? 4 : 2;
            if (may_skip(word))
                starts.push_back(at + (has_two_words(image.word_at(at)) ? 4 : 2));
        }
    }
    return facts;
}

} // namespace lcdsim
