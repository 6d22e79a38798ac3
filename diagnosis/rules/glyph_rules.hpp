#pragma once

#include "diagnosis/rules/context.hpp"

namespace lcdsim {

/// text-into-cgram and undefined-glyph.
class GlyphRules {
public:
    /// `cgram_known` is false where the glyphs may have been defined before the run began.
    explicit GlyphRules(bool cgram_known = true) : written_(cgram_known ? 0 : ~std::uint64_t{0}) {}

    void on_transfer(const StrobeContext& context) {
        const Strobe& strobe = context.strobe;
        if (strobe.op != Op::WriteData || strobe.in_cgram || strobe.byte < 16)
            examine(context);
    }

private:
    void examine(const StrobeContext& context);
    void on_cgram_write(const StrobeContext& context);
    void on_custom_code(const StrobeContext& context);
    unsigned written_rows(int glyph) const { return written_ >> (8 * glyph) & 0xFF; }

    std::uint64_t written_;  ///< A bit for each byte of CGRAM.
    unsigned undefined_ = 0; ///< A bit for each glyph that was shown before it was defined.
    int glyph_rows_ = 0;     ///< Bytes like dot rows since Set CGRAM.
    std::string text_;       ///< Bytes like text since then.
    Site address_set_;
    std::optional<std::size_t> text_finding_;
};

} // namespace lcdsim
