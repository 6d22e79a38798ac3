// Which STM32 an image is for, and its crystal.
#include "sources/firmware/stm32/mcu.hpp"
#include "support/error.hpp"
#include "support/quantity.hpp"
#include <charconv>
#include <cstring>

#include <algorithm>
#include <array>
#include <cstdint>
#include <fmt/format.h>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lcdsim::stm32 {
namespace {

struct TriedTarget {
    Stm32Target target;
    Stm32::Findings found;
};
using Candidates = std::vector<TriedTarget>;

constexpr std::array<std::int64_t, 4> usual_crystals{8'000'000, 25'000'000, 12'000'000, 16'000'000};

/// Of a C0's own oscillator, and of the crystal on the NUCLEO-C031C6.
constexpr std::int64_t c0_hertz = 48'000'000;

std::uint32_t word_in(const FirmwareImage& image, std::size_t offset) {
    return image.word_at(static_cast<std::uint32_t>(offset)) |
           image.word_at(static_cast<std::uint32_t>(offset + 2)) << 16;
}

/// An image that follows a bootloader starts higher up.
std::size_t find_vector_table(const FirmwareImage& image) {
    if (image.is_linked_at_zero && word_in(image, 0) >> 21 == Memory::ram_start >> 21 &&
        word_in(image, 4) % 2 == 1)
        return 0;
    const std::string_view flash(reinterpret_cast<const char*>(image.flash.data()), image.flash.size());
    for (std::size_t offset = 0; offset < flash.size(); offset += 0x100) {
        if (is_vector_table(flash.substr(offset)))
            return offset;
    }
    refuse("has no vector table with a stack in RAM and a reset handler in flash, so it is damaged, or is "
           "not for an STM32");
}

int count_vectors(const FirmwareImage& image, std::size_t table) {
    int count = 1;
    for (int index = 1; index < exception::count; ++index) {
        const std::uint32_t word = word_in(image, table + 4 * index);
        const bool is_in_flash =
            image.is_linked_at_zero ? word < image.flash.size() : word >> 24 == 0x08 || word >> 21 == 1;
        if (word != 0 && (word % 2 == 0 || !is_in_flash))
            break;
        count = word != 0 ? index + 1 : count;
    }
    return count;
}

std::string word_from(std::string_view text) {
    text = text.substr(0, 16);
    return lower_case(text.substr(0, std::find_if(text.begin(), text.end(), [](char c) {
                                         return !is_letter(c) && !is_digit(c);
                                     }) - text.begin()));
}

/// From its start-up file, or else from the family's header or files that it names most.
std::string named_in(std::string_view elf) {
    constexpr std::string_view start_up = "startup_";
    std::map<std::string, int> mentions;
    for (std::size_t at = elf.find("stm32"); at != std::string_view::npos; at = elf.find("stm32", at + 1)) {
        std::string name = word_from(elf.substr(at));
        if (name.size() < 8 || !is_letter(name[5]) || (!is_digit(name[6]) && name[5] != 'w'))
            continue;
        if (elf.substr(0, at).ends_with(start_up))
            return name;
        mentions[name.substr(0, 7)] += name.ends_with('x') ? 1 : 0;
    }
    const auto most = std::max_element(mentions.begin(), mentions.end(),
                                       [](const auto& a, const auto& b) { return a.second < b.second; });
    return most != mentions.end() && most->second > 0 ? most->first : "";
}

const Family& family_named(const std::string& name) {
    const auto found = std::find_if(families().begin(), families().end(),
                                    [&](const Family& family) { return name.starts_with(family.name); });
    if (found == families().end())
        refuse("lcdsim has no STM32 {}; --mcu takes these families, or one of their parts: {}",
               in_quotes(name), join(names_of(families()), ", "));
    return *found;
}

/// What the firmware makes of a chip in its first moments, with nothing attached.
Stm32::Findings try_out(const FirmwareImage& image, const Stm32Target& target) {
    OpenCircuit circuit;
    Stm32 mcu(image, target, {}, circuit);
    // The clocks are mostly set up before the pins.
    for (Time time;
         time < (mcu.findings().has_set_up_pins ? 20_ms : 300_ms) && !mcu.findings().runs_on_crystal;)
        mcu.run_until(time += 5_ms);
    return mcu.findings();
}

bool has_constant(const FirmwareImage& image, std::int64_t value) {
    for (std::size_t offset = 0; offset < image.flash.size(); offset += 4) {
        if (word_in(image, offset) == value)
            return true;
    }
    return false;
}

/// The families differ in where their ports are, and where those get their clocks.
Candidates guess_families(const FirmwareImage& image, std::size_t table) {
    const int vectors = count_vectors(image, table);
    std::vector<std::pair<int, TriedTarget>> scored;
    for (const Family& family : families()) {
        if (vectors > family.vector_counts[1] + 2)
            continue;
        Stm32Target target(std::string(family.name), family,
                           static_cast<std::uint32_t>(arm_flash_start + table));
        const Stm32::Findings found = try_out(image, target);
        const bool fits_table = vectors >= family.vector_counts[0] && vectors <= family.vector_counts[1];
        // The G0 and the C0 have the same map, but the C0's oscillator is of 48 MHz.
        const bool is_told_by_clock = family.clocks->internal_hertz == c0_hertz &&
                                      has_constant(image, family.clocks->internal_hertz) &&
                                      !has_constant(image, 16'000'000);
        const bool uses_clocks = found.has_set_up_pins || found.runs_on_crystal;
        const int score = (uses_clocks ? 8 : 0) + (fits_table ? 4 : 0) + (found.has_gone_wrong ? 0 : 2) +
                          (is_told_by_clock ? 1 : 0);
        target.is_certain = uses_clocks && fits_table;
        target.assumed = {
            {"--mcu", target.mcu,
             target.is_certain
                 ? fmt::format("its {} vectors and the registers that it uses fit that family", vectors)
             : uses_clocks ? "the registers that it uses fit that family"
                           : fmt::format("its {} vectors fit that family", vectors),
             trait::rests_on_mcu}};
        if (uses_clocks || fits_table)
            scored.emplace_back(score, TriedTarget{std::move(target), found});
    }
    if (scored.empty())
        refuse("its {} vectors and its registers fit no STM32 that lcdsim has; if it is one of these, name "
               "it with --mcu: {}",
               vectors, join(names_of(families()), ", "));
    std::stable_sort(scored.begin(), scored.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });
    Candidates best;
    for (auto& [score, tried] : scored) {
        if (score / 8 == scored[0].first / 8 && best.size() < 3)
            best.push_back(std::move(tried));
    }
    return best;
}

/// As in "HSE_VALUE ((uint32_t)8000000U)", which -g3 keeps.
std::optional<std::int64_t> crystal_macro(std::string_view elf) {
    constexpr std::string_view macro = "HSE_VALUE ";
    for (std::size_t at = elf.find(macro); at != std::string_view::npos; at = elf.find(macro, at + 1)) {
        const std::string text = renamed(std::string(elf.substr(at + macro.size(), 40)),
                                         {{"uint32_t", ""}, {"(", ""}, {")", ""}, {" ", ""}});
        std::int64_t hertz = 0;
        std::from_chars(text.data(), text.data() + text.size(), hertz);
        if (hertz >= 1'000'000 && hertz <= 50'000'000)
            return hertz;
    }
    return std::nullopt;
}

void choose_crystal(Stm32Target& target, const Stm32::Findings& found, const Setup& setup,
                    const FirmwareImage& image) {
    const auto suits_pll = [&](std::int64_t hertz) {
        return found.crystal_divider == 0 ||
               (hertz / found.crystal_divider >= 900'000 && hertz / found.crystal_divider <= 2'200'000);
    };
    const std::optional<std::int64_t> macro = crystal_macro(image.elf);
    const auto* const fitting = std::find_if(usual_crystals.begin(), usual_crystals.end(), suits_pll);
    const auto* const constant =
        std::find_if(usual_crystals.begin() + 1, usual_crystals.end() - 1,
                     [&](std::int64_t hertz) { return has_constant(image, hertz) && suits_pll(hertz); });
    std::string why;
    if (setup.clock) {
        target.crystal_hertz = *setup.clock;
    } else if (macro && (suits_pll(*macro) || fitting == usual_crystals.end())) {
        target.crystal_hertz = *macro;
        why = "HSE_VALUE in its debug information";
    } else if (target.family->clocks->internal_hertz == c0_hertz) {
        // A C0 starts at 12 MHz, so that constant says nothing.
        const bool has_usual = has_constant(image, usual_crystals[0]);
        target.crystal_hertz = has_usual ? usual_crystals[0] : c0_hertz;
        why = has_usual ? "a constant in its code" : "that of ST's own board";
    } else if (constant != usual_crystals.end() - 1) {
        target.crystal_hertz = *constant;
        why = "a constant in its code";
    } else {
        const bool is_told = found.crystal_divider != 0 && fitting != usual_crystals.end();
        target.crystal_hertz = is_told ? *fitting : usual_crystals[0];
        why = is_told ? "the usual one that suits its PLL" : "the default";
    }
    if (!why.empty() && (found.runs_on_crystal || !found.has_set_up_pins))
        target.assumed.push_back(
            {"--clock", spell_hertz(target.crystal_hertz), "the crystal: " + why, trait::rests_on_time});
}

void choose_targets(const Setup& setup, const FirmwareImage& image, Targets& targets) {
    if (!setup.board.empty())
        refuse("it is for an STM32, but --board names an Arduino with an AVR");
    const std::size_t table = find_vector_table(image);
    const std::string name = setup.mcu.empty() ? named_in(image.elf) : setup.mcu;
    Candidates candidates;
    if (name.empty()) {
        candidates = guess_families(image, table);
    } else {
        const Stm32Target named(name, family_named(name),
                                static_cast<std::uint32_t>(arm_flash_start + table));
        candidates.push_back({named, try_out(image, named)});
    }
    for (auto& [target, found] : candidates) {
        choose_crystal(target, found, setup, image);
        targets.push_back(std::make_shared<Stm32Target>(std::move(target)));
    }
}

} // namespace
} // namespace lcdsim::stm32

void lcdsim::lcdsim_choose_targets(const Setup& setup, const FirmwareImage& image, Targets& targets) {
    stm32::choose_targets(setup, image, targets);
}
