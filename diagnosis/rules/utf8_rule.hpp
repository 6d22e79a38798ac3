#pragma once

#include "diagnosis/rules/context.hpp"

namespace lcdsim {

/// utf8-bytes. Katakana and Cyrillic in the ROM's own codes can look like UTF-8 in places, so a whole
/// run of bytes above 0x7F must decode, and to characters that someone would plausibly print.
class Utf8Rule {
public:
    void on_transfer(const StrobeContext& context) {
        const Strobe& strobe = context.strobe;
        if (strobe.op == Op::ReadStatus)
            return;
        const bool text = strobe.op == Op::WriteData && !strobe.in_cgram;
        if (text && strobe.byte >= 0x80)
            return on_high_byte(context);
        if (in_run_)
            end_run(context);
        before_run_ = text ? static_cast<char>(strobe.byte) : ' ';
    }

private:
    void on_high_byte(const StrobeContext& context);
    void end_run(const StrobeContext& context);
    void reject_run(const StrobeContext& context);
    bool is_plausible(const Rom& rom, char32_t character) const;

    std::string bytes_; ///< Of the character so far.
    char before_run_ = ' ';
    bool in_run_ = false;
    bool rejected_ = false;
    bool raised_ = false;
};

} // namespace lcdsim
