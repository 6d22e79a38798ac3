#pragma once

#include "diagnosis/rules/context.hpp"

namespace lcdsim {

/// nibble-sync. The chip cannot tell that its phase has slipped; the signs are RS or R/W changing inside a
/// byte, and a rhythm whose long pauses have moved from between the bytes to inside them.
class NibbleRules {
public:
    void on_strobe(const StrobeContext& context) {
        const Strobe& strobe = context.strobe;
        if (strobe.outcome == Strobe::Outcome::Lost && !strobe.read)
            return on_lost(context);
        if (!strobe.four_bit)
            return on_eight_bit(context);
        remember(context);
        if (finding_)
            return follow_suspicion(context);
        if (!strobe.second_half)
            return;
        const Half& first = half(count_ - 2);
        if (first.rs != strobe.rs || first.read != strobe.read || !strobe.rs || !is_plain_text(strobe.byte))
            examine_pair(context);
    }

private:
    struct Half {
        Site site;
        std::uint64_t number = 0;
        std::uint8_t nibble = 0;
        bool rs = false;
        bool read = false;
    };
    static constexpr std::uint64_t memory = 128;

    const Half& half(std::uint64_t index) const { return halves_[index % memory]; }
    Time gap_before(std::uint64_t index) const { return half(index).site.time - half(index - 1).site.time; }
    static bool is_plain_text(unsigned byte) { return byte >= 0x20 && byte < 0x7F; }
    void remember(const StrobeContext& context) {
        Half& slot = halves_[count_++ % memory];
        slot.site.time = context.site.time;
        slot.site.origin = context.site.origin;
        slot.number = context.number;
        slot.nibble = context.strobe.bus >> 4;
        slot.rs = context.strobe.rs;
        slot.read = context.strobe.read;
    }
    void examine_pair(const StrobeContext& context);
    void on_lost(const StrobeContext& context);
    void on_eight_bit(const StrobeContext& context);
    void follow_suspicion(const StrobeContext& context);
    bool reads_better_shifted() const;
    void suspect(const StrobeContext& context, std::uint64_t pair_start, const char* sign);
    std::string paired_from(std::uint64_t first, const Rom& rom) const;
    std::string message(const Rom& rom) const;

    std::array<Half, memory> halves_{};
    std::uint64_t count_ = 0;
    std::uint64_t entered_at_ = 0; ///< The first half since the chip entered 4-bit mode.
    Time usual_gap_ = never;       ///< Inside the last sound instruction.
    std::optional<std::size_t> finding_;
    std::uint64_t slipped_at_ = 0;
    std::uint64_t suspected_at_ = 0;
    const char* sign_ = "";
    Time last_sound_; ///< The strobe before a run of `narrow_writes_`.
    int narrow_writes_ = 0;
    bool function_was_set_ = false;
};

} // namespace lcdsim
