#pragma once

#include "fonts/rom.hpp"

#include <span>
#include <string>

namespace lcdsim {

using Codes = std::vector<std::uint8_t>;

/// The codes that show `character`, through a look-alike if need be: none if the ROM cannot, and two
/// for a voiced katakana. U+0000 to U+000F select the custom glyphs.
Codes encode(const Rom& rom, char32_t character);

/// What a person reads. Latin look-alikes inside a Cyrillic word come back as Cyrillic letters.
std::u32string decode(const Rom& rom, std::span<const std::uint8_t> codes);

/// Joins letters and their combining accents (as macOS stores text) into the characters that ROMs have.
std::u32string compose_accents(std::u32string_view text);

bool is_cyrillic(char32_t character);

} // namespace lcdsim
