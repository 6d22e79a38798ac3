#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace lcdsim {

inline constexpr char32_t replacement_character = U'\uFFFD';

/// Removes one character from the front of `text`. A malformed sequence costs one byte and gives nothing.
std::optional<char32_t> take_utf8(std::string_view& text);

/// Malformed bytes become U+FFFD.
std::u32string from_utf8(std::string_view text);
std::string to_utf8(char32_t character);
std::string to_utf8(std::u32string_view text);
bool is_utf8(std::string_view text);

} // namespace lcdsim
