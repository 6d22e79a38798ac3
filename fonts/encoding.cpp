#include "fonts/encoding.hpp"

#include <algorithm>
#include <optional>

namespace lcdsim {
namespace {

/// Characters at the same index of the two strings stand for each other.
struct Pairs {
    std::u32string_view from;
    std::u32string_view to;
};

constexpr Pairs cyrillic_twins{U"АВЕКМНОРСТХЬаеорсух", U"ABEKMHOPCTXbaeopcyx"};

constexpr std::array<Pairs, 7> look_alikes{{
    cyrillic_twins,
    {U"ΑΒΕΖΗΙΚΜΝΟΡΤΧο", U"ABEZHIKMNOPTXo"},
    {U"μ\u2126ßΦФφГΓПΠ∆∑ﾟ゜º˚🔔•·・■\u00A0\u202F−–‘’“”", U"µΩβØØøΓГΠПΔΣ°°°°⍾·･･█  --''\"\""},
    {U"。「」、ヲァィゥェォャュョッーアイウエオカキクケコサシスセソ", U"｡｢｣､ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"},
    {U"タチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン゛", U"ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ"},
    {U"\u3099\u309A", U"ﾞ°"},
    {U"•", U"･"},
}};

constexpr Pairs voiced{U"ガギグゲゴザジズゼゾダヂヅデドバビブベボヴ", U"ｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾊﾋﾌﾍﾎｳ"};
constexpr Pairs half_voiced{U"パピプペポ", U"ﾊﾋﾌﾍﾎ"};

struct Accent {
    char32_t mark;
    Pairs letters;
};

constexpr std::array<Accent, 8> accents{{
    {U'\u0300', {U"AEIOUaeiou", U"ÀÈÌÒÙàèìòù"}},
    {U'\u0301', {U"AEIOUYaeiouy", U"ÁÉÍÓÚÝáéíóúý"}},
    {U'\u0302', {U"AEIOUaeiou", U"ÂÊÎÔÛâêîôû"}},
    {U'\u0303', {U"ANOano", U"ÃÑÕãñõ"}},
    {U'\u0306', {U"Ии", U"Йй"}},
    {U'\u0308', {U"AEIOUaeiouyЕе", U"ÄËÏÖÜäëïöüÿЁё"}},
    {U'\u030A', {U"Aa", U"Åå"}},
    {U'\u0327', {U"Cc", U"Çç"}},
}};

std::optional<char32_t> translate(const Pairs& pairs, char32_t character) {
    const std::size_t index = pairs.from.find(character);
    return index == std::u32string_view::npos ? std::nullopt : std::optional{pairs.to.at(index)};
}

std::optional<std::uint8_t> find_code(const Rom& rom, std::optional<char32_t> character) {
    if (!character)
        return std::nullopt;
    // Blank codes and tall letters repeat ASCII characters; the ASCII position is the one to use.
    if (*character < 16 || (*character < 128 && rom.glyphs[*character].character == *character)) {
        return static_cast<std::uint8_t>(*character);
    }
    for (std::size_t code = 0; code < rom.glyphs.size(); ++code) {
        if (rom.glyphs[code].character == *character)
            return static_cast<std::uint8_t>(code);
    }
    return std::nullopt;
}

bool is_letter(char32_t character) {
    return is_cyrillic(character) || ((character | 0x20) >= U'a' && (character | 0x20) <= U'z');
}

} // namespace

bool is_cyrillic(char32_t character) {
    return character >= 0x400 && character < 0x460;
}

Codes encode(const Rom& rom, char32_t character) {
    if (const auto code = find_code(rom, character))
        return {*code};
    for (const Pairs& pairs : look_alikes) {
        if (const auto code = find_code(rom, translate(pairs, character)))
            return {*code};
    }
    for (const auto& [kana, mark] : {std::pair{voiced, U'ﾞ'}, std::pair{half_voiced, U'°'}}) {
        const auto base = find_code(rom, translate(kana, character));
        const auto second = find_code(rom, mark);
        if (base && second)
            return {*base, *second};
    }
    return {};
}

std::u32string decode(const Rom& rom, std::span<const std::uint8_t> codes) {
    std::u32string text;
    for (const std::uint8_t code : codes)
        text += rom.glyphs[code].character;
    const Pairs to_cyrillic{cyrillic_twins.to, cyrillic_twins.from};
    for (auto word = text.begin(); word != text.end();) {
        const auto end = std::find_if_not(word, text.end(), is_letter);
        if (std::any_of(word, end, is_cyrillic)) {
            std::transform(word, end, word,
                           [&](char32_t c) { return translate(to_cyrillic, c).value_or(c); });
        }
        word = std::find_if(end, text.end(), is_letter);
    }
    return text;
}

std::u32string compose_accents(std::u32string_view text) {
    std::u32string result;
    for (const char32_t character : text) {
        std::optional<char32_t> joined;
        for (const Accent& accent : accents) {
            if (accent.mark == character && !result.empty())
                joined = translate(accent.letters, result.back());
        }
        if (joined)
            result.pop_back();
        result += joined.value_or(character);
    }
    return result;
}

} // namespace lcdsim
