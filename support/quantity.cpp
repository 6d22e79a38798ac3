#include "support/quantity.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <utility>

namespace lcdsim {
namespace {

struct Quantity {
    std::string number;
    std::string unit; ///< Lower case, with µ as u and no degree sign.
};

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
}

Quantity split_unit(std::string_view typed) {
    std::string text = lower_case(trim(typed));
    replace_all(text, "−", "-");
    for (const std::string_view micro : {"\u00B5", "\u03BC"})
        replace_all(text, micro, "u");
    for (const std::string_view ignored : {"°", "º", "\u00A0", "\u202F"})
        replace_all(text, ignored, " ");
    const std::size_t end = std::min(text.find_first_not_of("+-.0123456789"), text.size());
    if (text.find(',') == end)
        refuse("{} has a comma; write decimals with a point and no thousands separator", in_quotes(typed));
    return {text.substr(0, end), std::string(trim(std::string_view(text).substr(end)))};
}

struct TimeUnit {
    std::string_view name;
    int exponent;
    std::int64_t factor;
};

constexpr std::array<TimeUnit, 8> time_units{{{"d", 9, 86400},
                                              {"h", 9, 3600},
                                              {"min", 9, 60},
                                              {"s", 9, 1},
                                              {"ms", 6, 1},
                                              {"us", 3, 1},
                                              {"ns", 0, 1},
                                              {"sec", 9, 1}}};

double in_range(std::string_view text, double value, double least, double most, std::string_view unit) {
    if (value < least || value > most)
        refuse("{} is out of range: {} to {}{}", in_quotes(text), least, most, unit);
    return value;
}

} // namespace

std::uint64_t parse_integer(std::string_view text, std::uint64_t most) {
    const std::string prefix = lower_case(text.substr(0, 2));
    const int base = prefix == "0x" ? 16 : prefix == "0b" ? 2 : 10;
    const std::string_view digits = text.substr(base == 10 ? 0 : 2);
    std::uint64_t value = 0;
    const auto [end, status] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
    if (status == std::errc::invalid_argument || end != digits.data() + digits.size()) {
        refuse("{} is not a whole number; write it like 65, 0x41 or 0b1000001", in_quotes(text));
    }
    if (status != std::errc{} || value > most)
        refuse("{} is too large; the limit is {}", in_quotes(text), most);
    return value;
}

std::optional<double> read_number(std::string_view text) {
    if (text.starts_with('+'))
        text.remove_prefix(1);
    double value = 0;
    const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (status != std::errc{} || end != text.data() + text.size() || !std::isfinite(value))
        return std::nullopt;
    return value;
}

std::optional<std::int64_t> read_scaled(std::string_view text, int exponent) {
    constexpr std::int64_t room = 100'000'000'000'000'000;
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+'))
        text.remove_prefix(1);
    std::int64_t value = 0;
    bool any_digit = false;
    bool fraction = false;
    for (; !text.empty() && (is_digit(text[0]) || (text[0] == '.' && !fraction)); text.remove_prefix(1)) {
        if (text[0] == '.') {
            fraction = true;
            continue;
        }
        any_digit = true;
        const bool fits = value < room;
        if (fits)
            value = value * 10 + (text[0] - '0');
        exponent += (fits ? 0 : 1) - (fraction ? 1 : 0);
    }
    if (!any_digit)
        return std::nullopt;
    if (!text.empty()) {
        const auto power = (text[0] | 0x20) == 'e' ? read_number(text.substr(1)) : std::nullopt;
        if (!power || std::abs(*power) > 400 || *power != std::floor(*power))
            return std::nullopt;
        exponent += static_cast<int>(*power);
    }
    for (; exponent > 0 && value != 0; --exponent) {
        if (value >= room * 9)
            return std::nullopt;
        value *= 10;
    }
    for (; exponent < 0 && value != 0; ++exponent)
        value = (value + (exponent == -1 ? 5 : 0)) / 10;
    return negative ? -value : value;
}

bool is_switched_on(std::string_view text) {
    const std::string word = lower_case(trim(text));
    return word != "off" && word != "false" && word != "no" && word != "0";
}

Time parse_instant(std::string_view text) {
    const Quantity quantity = split_unit(text);
    const auto number = read_number(quantity.number);
    if (number == 0.0 && quantity.unit.empty())
        return {};
    for (const TimeUnit& unit : time_units) {
        if (!number || unit.name != quantity.unit)
            continue;
        const auto scaled = read_scaled(quantity.number, unit.exponent);
        if (!scaled || std::abs(*scaled) > longest_run.ns / unit.factor) {
            refuse("{} is beyond the limit on simulated time, 366 days", in_quotes(text));
        }
        return {*scaled * unit.factor};
    }
    refuse("{} is not a time; write a number and ns, us, ms, s, min or h, like 5ms", in_quotes(text));
}

Time parse_duration(std::string_view text) {
    const Time duration = parse_instant(text);
    if (duration < Time{})
        refuse("{} is negative", in_quotes(text));
    return duration;
}

std::int64_t parse_hertz(std::string_view text, std::int64_t least, std::int64_t most) {
    const auto [number, unit] = split_unit(text);
    const int exponent = unit == "hz" ? 0 : unit == "khz" ? 3 : unit == "mhz" ? 6 : unit == "ghz" ? 9 : -1;
    const auto hertz = exponent < 0 ? std::nullopt : read_scaled(number, exponent);
    if (!hertz)
        refuse("{} is not a frequency; write a number and Hz, kHz or MHz, like 270kHz", in_quotes(text));
    if (*hertz < least || *hertz > most) {
        refuse("{} is out of range: {} to {}", in_quotes(text), format_frequency(least),
               format_frequency(most));
    }
    return *hertz;
}

double parse_volts(std::string_view text) {
    const auto [number, unit] = split_unit(text);
    const auto value = read_number(number);
    if (!value || (unit != "v" && unit != "mv" && !unit.empty()))
        refuse("{} is not a voltage; write it like 3.3V", in_quotes(text));
    return in_range(text, unit == "mv" ? *value / 1000 : *value, -30, 30, " V");
}

double parse_celsius(std::string_view text) {
    const auto [number, unit] = split_unit(text);
    const auto value = read_number(number);
    if (!value || (unit != "c" && !unit.empty()))
        refuse("{} is not a temperature; write it like -20C", in_quotes(text));
    return in_range(text, *value, -60, 150, " °C");
}

double parse_plain(std::string_view text, std::string_view unit, double least, double most) {
    const Quantity quantity = split_unit(text);
    const auto value = read_number(quantity.number);
    if (!value || (!quantity.unit.empty() && quantity.unit != unit)) {
        refuse("{} is not a number from {} to {}{}", in_quotes(text), least, most, unit);
    }
    return in_range(text, *value, least, most, unit);
}

std::string spell_hertz(std::int64_t hertz) {
    const auto exact = static_cast<double>(hertz);
    return hertz >= 1'000'000 ? fmt::format("{}MHz", exact / 1e6) : fmt::format("{}kHz", exact / 1e3);
}

std::string spell_duration(Time duration) {
    for (const auto& [unit, name] : {std::pair{1_s, "s"}, std::pair{1_ms, "ms"}, std::pair{1_us, "us"}}) {
        if (duration.ns % unit.ns == 0)
            return fmt::format("{}{}", duration.ns / unit.ns, name);
    }
    return fmt::format("{}ns", duration.ns);
}

} // namespace lcdsim
