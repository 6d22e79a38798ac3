// Numbers with units, as people type them. Each parser throws InputError with an example of the right form.
#pragma once

#include "core/time.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lcdsim {

/// Decimal, 0x hexadecimal or 0b binary.
std::uint64_t parse_integer(std::string_view text, std::uint64_t most);
/// A finite number with no unit; none if `text` is anything else.
std::optional<double> read_number(std::string_view text);
/// A decimal number times 10^`exponent`, rounded, without floating-point error. None if malformed or too
/// large.
std::optional<std::int64_t> read_scaled(std::string_view text, int exponent);

/// False for off, false, no and 0. Any other value turns a switch on, as a flag with no value does.
bool is_switched_on(std::string_view text);

Time parse_instant(std::string_view text); ///< May be negative.
Time parse_duration(std::string_view text);
std::int64_t parse_hertz(std::string_view text, std::int64_t least, std::int64_t most);
double parse_volts(std::string_view text);
double parse_celsius(std::string_view text);
/// A number from `least` to `most`, followed by `unit` or by nothing.
double parse_plain(std::string_view text, std::string_view unit, double least, double most);

/// In the largest unit that loses nothing, as a scenario would write it: "1500us".
std::string spell_duration(Time duration);
/// Likewise: "16MHz", "11.0592MHz".
std::string spell_hertz(std::int64_t hertz);

} // namespace lcdsim
