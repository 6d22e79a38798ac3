#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace lcdsim {

struct Glyph {
    std::array<std::uint8_t, 11> rows{}; ///< Top to bottom; bit 4 is the leftmost dot.
    char32_t character = U' ';
};

/// A character generator ROM. Codes 00-0F select CGRAM: they have no dots here, and read as ⓪ to ⑦.
struct Rom {
    std::string_view name;
    std::array<Glyph, 256> glyphs;
};

std::vector<std::string_view> rom_names();

/// Null if there is no such ROM.
const Rom* find_rom(std::string_view name);

} // namespace lcdsim
