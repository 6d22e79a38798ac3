#include "fonts/utf8.hpp"

#include <array>
#include <bit>

namespace lcdsim {

std::optional<char32_t> take_utf8(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text.front());
    text.remove_prefix(1);
    if (lead < 0x80)
        return lead;
    const auto trailing = static_cast<std::size_t>(std::countl_one(lead) - 1);
    if (trailing < 1 || trailing > 3 || trailing > text.size())
        return std::nullopt;
    char32_t character = lead & (0x3FU >> trailing);
    for (const char byte : text.substr(0, trailing)) {
        if ((byte & 0xC0) != 0x80)
            return std::nullopt;
        character = character << 6 | (byte & 0x3F);
    }
    constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
    const bool surrogate = character >= 0xD800 && character < 0xE000;
    if (character < smallest[trailing] || character > 0x10FFFF || surrogate)
        return std::nullopt;
    text.remove_prefix(trailing);
    return character;
}

std::u32string from_utf8(std::string_view text) {
    std::u32string result;
    while (!text.empty())
        result += take_utf8(text).value_or(replacement_character);
    return result;
}

std::string to_utf8(char32_t character) {
    if (character < 0x80)
        return {static_cast<char>(character)};
    const int trailing = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    std::string result{static_cast<char>(0xFF80U >> trailing | character >> (6 * trailing))};
    for (int shift = 6 * (trailing - 1); shift >= 0; shift -= 6) {
        result += static_cast<char>(0x80 | (character >> shift & 0x3F));
    }
    return result;
}

std::string to_utf8(std::u32string_view text) {
    std::string result;
    for (const char32_t character : text)
        result += to_utf8(character);
    return result;
}

bool is_utf8(std::string_view text) {
    while (!text.empty()) {
        if (!take_utf8(text))
            return false;
    }
    return true;
}

} // namespace lcdsim
