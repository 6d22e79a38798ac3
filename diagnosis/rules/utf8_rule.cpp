#include "diagnosis/rules/utf8_rule.hpp"

#include "fonts/encoding.hpp"
#include "fonts/utf8.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace lcdsim {
namespace {

Wording word(const Rom& rom, const std::string& bytes, char32_t character) {
    const Codes sent(bytes.begin(), bytes.end());
    const auto hex = [](const Codes& codes) {
        std::vector<std::string> parts;
        for (const std::uint8_t code : codes)
            parts.push_back(fmt::format("0x{:02X}", code));
        return join(parts, " ");
    };
    const Codes own = encode(rom, character);
    return {fmt::format("{} is UTF-8 for '{}', but took {} cells and shows as \"{}\"; this ROM {}", hex(sent),
                        to_utf8(character), sent.size(), to_utf8(decode(rom, sent)),
                        own.empty() ? "lacks that character" : "has it at " + hex(own)),
            own.empty() ? "define a custom glyph for it" : fmt::format("send {} in its place", hex(own))};
}

} // namespace

bool Utf8Rule::is_plausible(const Rom& rom, char32_t character) const {
    const char32_t first = rom.glyphs[static_cast<std::uint8_t>(bytes_[0])].character;
    const char32_t last = rom.glyphs[static_cast<std::uint8_t>(bytes_.back())].character;
    const bool reads_as_russian =
        is_cyrillic(first) && is_cyrillic(last) && last >= U'а' && bytes_.size() == 2;
    if (character < 0xA0 || (reads_as_russian && character > 0xBF))
        return false;
    if (character < 0x100)
        return true;
    if (character < 0x180)
        return is_letter(before_run_) || last == ' ';
    const auto within = [character](char32_t from, char32_t to) {
        return character >= from && character <= to;
    };
    return within(0x391, 0x3C9) || within(0x401, 0x451) || within(0x2010, 0x27BF) || within(0x3000, 0x9FFF) ||
           within(0xFF01, 0xFF9F) || within(0x1F300, 0x1FAFF);
}

void Utf8Rule::on_high_byte(const StrobeContext& context) {
    in_run_ = true;
    if (rejected_)
        return;
    bytes_ += static_cast<char>(context.strobe.byte);
    if (static_cast<int>(bytes_.size()) < std::countl_one(static_cast<std::uint8_t>(bytes_[0])))
        return;
    std::string_view rest = bytes_;
    const std::optional<char32_t> character = take_utf8(rest);
    if (!character || !is_plausible(context.rom(), *character))
        return reject_run(context);
    context.findings.raise(Rule::Utf8Bytes, context.variant(), context.site,
                           [&] { return word(context.rom(), bytes_, *character); });
    raised_ = true;
    bytes_.clear();
}

void Utf8Rule::reject_run(const StrobeContext& context) {
    if (raised_)
        context.findings.retract(Rule::Utf8Bytes, context.variant());
    rejected_ = true;
}

void Utf8Rule::end_run(const StrobeContext& context) {
    if (!bytes_.empty())
        reject_run(context);
    if (raised_)
        context.findings.confirm(Rule::Utf8Bytes, context.variant());
    bytes_.clear();
    in_run_ = rejected_ = raised_ = false;
}

} // namespace lcdsim
