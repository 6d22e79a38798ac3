#include "diagnosis/rules/glyph_rules.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace lcdsim {

void GlyphRules::examine(const StrobeContext& context) {
    const Strobe& strobe = context.strobe;
    if (strobe.op == Op::WriteData) {
        strobe.in_cgram ? on_cgram_write(context) : on_custom_code(context);
    } else if (strobe.op == Op::SetCgram) {
        glyph_rows_ = 0;
        text_.clear();
        text_finding_.reset();
        address_set_ = context.site;
    } else if (strobe.op == Op::ReadData) {
        // What is read back is a memory test or spare storage, not text.
        context.findings.retract(strobe.in_cgram ? Rule::TextIntoCgram : Rule::UndefinedGlyph,
                                 context.variant());
    }
}

void GlyphRules::on_cgram_write(const StrobeContext& context) {
    const std::uint8_t byte = context.strobe.byte;
    written_ |= std::uint64_t{1} << context.strobe.address;
    // Defining a glyph just after putting it on the screen is common, and harmless.
    if (const int glyph = context.strobe.address >> 3;
        (undefined_ >> glyph & 1) != 0 && written_rows(glyph) == 0xFF) {
        undefined_ &= ~(1U << glyph);
        if (undefined_ == 0)
            context.findings.retract(Rule::UndefinedGlyph, context.variant());
    }
    if (byte < 0x20 || byte >= 0x7F) {
        glyph_rows_ = byte < 0x20 && text_.empty() ? glyph_rows_ + 1 : 0;
        if (!text_finding_)
            text_.clear();
        return;
    }
    if (text_.size() >= 24)
        return;
    text_ += static_cast<char>(byte);
    // Glyph rows may carry junk in their top three bits, so one printable byte counts only after whole, clean
    // glyphs.
    const bool after_glyphs = glyph_rows_ >= 7 && (context.strobe.address + 1 - text_.size()) % 8 == 0;
    const bool like_a_word =
        text_.size() >= 4 && std::count_if(text_.begin(), text_.end(), is_letter) >= 3 &&
        std::any_of(text_.begin(), text_.end(), [&](char c) { return (c & 0xE0) != (text_[0] & 0xE0); });
    if (!text_finding_ && (after_glyphs || like_a_word)) {
        text_finding_ = context.findings.raise(Rule::TextIntoCgram, context.variant(), context.site, [&] {
            return Wording{"", "send Set DDRAM (set the cursor) after defining a glyph", address_set_};
        });
    }
    if (text_finding_ && context.findings[*text_finding_].count == 1) {
        context.findings[*text_finding_].wording.message =
            fmt::format("\"{}\" went into CGRAM and overwrote glyph rows: the address counter was still "
                        "there after Set CGRAM",
                        text_);
    }
}

void GlyphRules::on_custom_code(const StrobeContext& context) {
    const std::uint8_t code = context.strobe.byte;
    const int glyph = code & (context.registers().tall_font() ? 6 : 7);
    if (written_rows(glyph) == 0xFF || !context.layout().cell_at(context.unit, context.strobe.address))
        return;
    undefined_ |= 1U << glyph;
    context.findings.raise(Rule::UndefinedGlyph, context.variant(), context.site, [&] {
        const std::string_view control = code == '\r'   ? " (CR)"
                                         : code == '\n' ? " (LF)"
                                         : code == '\t' ? " (tab)"
                                         : code == 0    ? " (NUL)"
                                                        : "";
        const bool partly = written_rows(glyph) != 0;
        return Wording{
            fmt::format(
                "code 0x{:02X}{} shows custom glyph {}, which was {} defined: the cell has random dots", code,
                control, glyph, partly ? "only partly" : "never"),
            partly            ? "write all eight rows of the glyph"
            : control.empty() ? "define the glyph with Set CGRAM and eight data bytes"
                              : "the controller has no control characters: send no line endings or "
                                "terminators, or define the glyph"};
    });
}

} // namespace lcdsim
