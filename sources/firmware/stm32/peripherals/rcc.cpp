#include "sources/firmware/stm32/peripherals/rcc.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lcdsim::stm32 {
namespace {

using Pll = ClockTree::Pll;

constexpr std::uint32_t control = 0x00;
constexpr std::uint32_t crystal_on = bit(16);
constexpr std::uint32_t pll_on = bit(24);
constexpr std::int64_t usb_hertz = 48'000'000;
// Our choices. The datasheets give a crystal 2 ms, but ST's older library gives up sooner, and works; and a
// watch crystal seconds.
constexpr Time crystal_start_time = 500_us;
constexpr Time watch_crystal_start_time = 100_ms;
constexpr Time pll_lock_time = 200_us;

std::vector<Rcc::Gate> read_pairs(std::string_view text) {
    std::vector<Rcc::Gate> pairs;
    for (const std::string_view pair : split_words(text))
        pairs.push_back({from_hex(pair), from_hex(pair.substr(pair.find('=') + 1))});
    return pairs;
}

} // namespace

Rcc::Rcc(const Silicon& silicon, const Block& its_block, std::int64_t crystal_hertz)
    : Peripheral(silicon, its_block,
                 silicon.family.clocks->configuration == 4   ? "CR CFGR"
                 : silicon.family.clocks->configuration == 8 ? "CR - CFGR"
                                                             : "CR - - CFGR"),
      tree_(*silicon.family.clocks), crystal_hertz_(crystal_hertz),
      oscillators_(read_pairs(tree_.oscillators)), watch_crystal_(oscillators_.back()),
      crystal_start_(clock_.make_alarm([this] {
          settled_ |= crystal_on;
          update();
      })),
      pll_lock_(clock_.make_alarm([this] {
          settled_ |= pll_on;
          update();
      })),
      watch_crystal_start_(clock_.make_alarm([this] { update(); })) {}

void Rcc::reset() {
    Peripheral::reset();
    for (const Gate& first : read_pairs(tree_.first_values))
        at(first.offset) = first.mask;
    update();
}

void Rcc::write(std::uint32_t offset, std::uint32_t value) {
    const std::uint32_t status = (bit(tree_.switch_bits) - 1) << tree_.switch_bits;
    const std::uint32_t before = at(offset);
    at(offset) = offset == tree_.configuration ? (value & ~status) | (before & status) : value;
    // What runs the core cannot be turned off.
    if (offset == control)
        put(control, (runs_on_crystal() ? crystal_on : 0) | (source() == 'P' || source() == 'R' ? pll_on : 0),
            true);
    if (offset == watch_crystal_.offset && (value & ~before & watch_crystal_.mask) != 0)
        clock_.set(watch_crystal_start_, clock_.now() + watch_crystal_start_time);
    if (offset == control && (value & ~before & crystal_on) != 0)
        clock_.set(crystal_start_, clock_.now() + crystal_start_time);
    // The PLL keeps the settings that it was started with.
    if (offset == control && (value & ~before & pll_on) != 0) {
        pll_ = {pll_takes_crystal(), pll_hertz(false), pll_hertz(true)};
        clock_.set(pll_lock_, clock_.now() + pll_lock_time);
    }
    for (const std::uint32_t enables : tree_.apb_enables) {
        if (offset + tree_.resets_before == enables && (value & ~before) != 0)
            on_reset({enables, value & ~before});
    }
    update();
}

std::string_view Rcc::hindrance() const {
    return has(control, pll_on) && pll_.takes_crystal && !has(control, crystal_on)
               ? "the PLL takes the crystal, which is off"
               : "";
}

void Rcc::wake() {
    const auto first = static_cast<std::uint32_t>(tree_.pll == Pll::L4 && tree_.sources[0] == 'I' ? 1 : 0);
    at(tree_.configuration) &= ~(bit(2 * tree_.switch_bits) - 1);
    at(control) = (at(control) & ~(crystal_on | pll_on)) | (read_pairs(tree_.first_values)[0].mask & 0x101);
    at(tree_.configuration) |= first;
    update();
}

/// By SWS.
char Rcc::source() const {
    const std::uint32_t chosen = field(tree_.configuration, tree_.switch_bits, tree_.switch_bits);
    return chosen < tree_.sources.size() ? tree_.sources[chosen] : 'I';
}

std::int64_t Rcc::internal_hertz() const {
    return tree_.internal_hertz / (tree_.pll == Pll::L0 && has(control, bit(3)) ? 4 : 1);
}

std::int64_t Rcc::multi_speed_hertz() const {
    constexpr std::array<std::int64_t, 12> l4_kilohertz{100,  200,  400,   800,   1000,  2000,
                                                        4000, 8000, 16000, 24000, 32000, 48000};
    if (tree_.pll == Pll::L0)
        return 65'536 << field(0x04, 13, 3);
    return 1000 *
           l4_kilohertz[std::min(has(control, bit(3)) ? field(control, 4, 4) : field(0x94, 8, 4), 11U)];
}

bool Rcc::pll_takes_crystal() const {
    switch (tree_.pll) {
    case Pll::F4: return has(0x04, bit(22));
    case Pll::L4:
    case Pll::G0: return field(0x0C, 0, 2) == 3;
    default:
        return tree_.pll == Pll::F0 ? field(tree_.configuration, 15, 2) == 2
                                    : has(tree_.configuration, bit(16));
    }
}

std::int64_t Rcc::pll_hertz(bool at_r) const {
    const std::uint32_t configuration = tree_.configuration;
    std::int64_t input = pll_takes_crystal() ? crystal_hertz_ : internal_hertz();
    if (tree_.pll == Pll::F4)
        return input * field(0x04, 6, 9) / std::max(field(0x04, 0, 6), 1U) /
               (at_r ? std::max(field(0x04, 28, 3), 1U) : 2 * field(0x04, 16, 2) + 2);
    if (tree_.pll == Pll::L4 || tree_.pll == Pll::G0) {
        input = field(0x0C, 0, 2) == 1 ? multi_speed_hertz() : input;
        return input * field(0x0C, 8, 7) / (field(0x0C, 4, 4) + 1) /
               (tree_.pll == Pll::G0 ? field(0x0C, 29, 3) + 1 : 2 * field(0x0C, 25, 2) + 2);
    }
    if (tree_.pll == Pll::L0) {
        const std::uint32_t code = std::min(field(configuration, 18, 4), 8U);
        return input * ((code % 2 == 0 ? 3 : 4) << code / 2) / (field(configuration, 22, 2) + 1);
    }
    constexpr std::uint32_t dividers = 0x2C;
    const std::uint32_t choice = field(configuration, 15, 2) & (tree_.pll == Pll::F1 ? 2 : 3);
    if (tree_.pll == Pll::F1 && choice == 2 && has(dividers, bit(16))) // The connectivity line's second PLL.
        input = input * (field(dividers, 8, 4) + 2) / (field(dividers, 4, 4) + 1);
    input = choice == 3 ? usb_hertz : input;
    return input * std::min(field(configuration, 18, 4) + 2, 16U) /
           (choice == 0 ? 2 : (field(dividers, 0, 4) | field(configuration, 17, 1)) + 1);
}

bool Rcc::runs_on_crystal() const {
    return source() == 'E' || ((source() == 'P' || source() == 'R') && pll_.takes_crystal);
}

std::uint32_t Rcc::crystal_divider() const {
    return tree_.pll == Pll::F4 && runs_on_crystal() && source() != 'E' ? field(0x04, 0, 6) : 0;
}

void Rcc::update() {
    put(control, source() == 'I' ? bit(tree_.internal_on) : 0, true);
    settled_ &= at(control);
    for (const Gate& group : oscillators_) {
        const std::uint32_t starting =
            group.offset == control ? (crystal_on | pll_on) & ~settled_
            : group.offset == watch_crystal_.offset && watch_crystal_start_.cycle != no_cycle
                ? watch_crystal_.mask
                : 0;
        at(group.offset) =
            (at(group.offset) & ~(group.mask << 1)) | (at(group.offset) & group.mask & ~starting) << 1;
    }
    put(control, bit(tree_.internal_ready), has(control, bit(tree_.internal_on)));
    if (pll_.takes_crystal && (settled_ & crystal_on) == 0)
        put(control, pll_on << 1, false);

    const std::uint32_t choices = bit(tree_.switch_bits) - 1;
    const std::uint32_t wanted = at(tree_.configuration) & choices;
    const char next = wanted < tree_.sources.size() ? tree_.sources[wanted] : 'I';
    if (next == 'E' ? has(control, crystal_on << 1)
                    : (next != 'P' && next != 'R') || has(control, pll_on << 1))
        at(tree_.configuration) =
            (at(tree_.configuration) & ~(choices << tree_.switch_bits)) | wanted << tree_.switch_bits;

    const char chosen = source();
    const std::int64_t system =
        chosen == 'E'   ? crystal_hertz_
        : chosen == 'P' ? pll_.hertz
        : chosen == 'R' ? pll_.hertz_at_r
        : chosen == 'M' ? multi_speed_hertz()
        : chosen == '4' ? usb_hertz
                        : internal_hertz() >> (tree_.switch_bits == 3 ? field(control, 11, 3) : 0);
    const auto prescaler = [this](std::size_t bus, int width) {
        const std::uint32_t code = field(tree_.configuration, tree_.prescalers[bus], width);
        // AHB's has no 32.
        return code < bit(width - 1) ? 1U : 2U << (code - bit(width - 1) + (code >= 12 ? 1 : 0));
    };
    const std::int64_t hertz = std::clamp<std::int64_t>(system / prescaler(0, 4), 1000, 600'000'000);
    const std::array<Cycle, 2> dividers{prescaler(1, 3), prescaler(2, 3)};
    silicon_.clocks.system_hertz = std::max<std::int64_t>(system, 1000);
    if (hertz != clock_.hertz()) {
        clock_.set_hertz(hertz);
        core_.attend();
    }
    if (std::exchange(silicon_.clocks.apb_dividers, dividers) != dividers)
        on_retime();
}

std::optional<Rcc::Gate> Rcc::gate_of(const Block& other) const {
    const std::string& name = other.name;
    if (name.starts_with("GPIO")) {
        // An F3's port H comes before its port A.
        const int port = name.back() - 'A';
        return Gate{tree_.port_enables,
                    bit(tree_.port_a_enable + (tree_.pll == Pll::F0 && port == 7 ? -1 : port))};
    }
    // An APB peripheral's bit is its place on the bus, but for the G0's TIM14.
    const std::uint32_t place = (other.base - peripheral_space) / 0x400;
    const bool is_gated =
        name == "AFIO" || name.starts_with("I2C") || name.starts_with("U") || name.starts_with("TIM");
    if (!is_gated || name.starts_with("USB") || place % 64 >= 32 || place >= 128)
        return std::nullopt;
    if (tree_.switch_bits == 3 && name == "TIM14")
        return Gate{tree_.apb_enables[1], bit(15)};

    return Gate{tree_.apb_enables[place / 64], bit(static_cast<int>(place % 64))};
}

std::int64_t Rcc::i2c_hertz(int number) const {
    const std::int64_t bus = clock_.hertz() / static_cast<std::int64_t>(silicon_.clocks.apb_dividers[0]);
    if (tree_.pll == Pll::F0) {
        if (silicon_.family.core == CoreKind::M0 && number > 0)
            return bus;
        return has(tree_.i2c_choices, bit(tree_.i2c1_choice + number)) ? silicon_.clocks.system_hertz
                                                                       : tree_.internal_hertz;
    }
    const std::uint32_t choice =
        number < 3 || tree_.pll == Pll::F4 ? field(tree_.i2c_choices, tree_.i2c1_choice + 2 * number, 2) : 0;
    return choice == 1   ? silicon_.clocks.system_hertz
           : choice == 2 ? std::min<std::int64_t>(tree_.internal_hertz, 16'000'000)
                         : bus;
}

} // namespace lcdsim::stm32
