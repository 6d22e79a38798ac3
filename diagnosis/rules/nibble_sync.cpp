#include "diagnosis/check.hpp"
#include "fonts/utf8.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace lcdsim {
namespace {

/// A reset this soon after the slip is a driver starting afresh, which is what the reset is for.
constexpr std::uint64_t strobes_of_grace = 8;
constexpr std::uint64_t bytes_quoted = 8;

/// The chip cannot tell that its phase has slipped; the signs are RS or R/W changing inside a
/// byte, and a rhythm whose long pauses have moved from between the bytes to inside them.
class NibbleSync : public Check {
public:
    NibbleSync() : Check(topic::strobe) {}

    void on_strobe(const StrobeContext& context) override {
        const Strobe& strobe = context.strobe;
        if (strobe.outcome == Strobe::Outcome::Lost && !strobe.read)
            return on_lost(context);
        if (!strobe.four_bit)
            return on_eight_bit(context);
        remember(context);
        if (finding_ && !has_recovered(context))
            return follow_suspicion(context);
        if (!strobe.second_half)
            return;
        const Half& first = half(count_ - 2);
        if (first.rs != strobe.rs || first.read != strobe.read || !strobe.rs || !is_plain_text(strobe.byte))
            examine_pair(context);
    }

    /// A slip inside an initialisation that puts itself right is an accident; with a lost strobe, it is part
    /// of that one.
    void on_initialised(const Initialisation::Outcome& outcome, Findings& findings) const override {
        if (!outcome.works() || !finding_ || findings[*finding_].count == 0 ||
            half(slipped_at_).site.time < outcome.began)
            return;
        outcome.lost_strobes&& findings[*finding_].count == 1 ? findings.dismiss(*finding_)
                                                              : findings.weigh(*finding_, false);
        recovered_ = true;
    }

private:
    bool has_recovered(const StrobeContext& context) {
        if (!std::exchange(recovered_, false) || !context.strobe.rs)
            return false;
        finding_.reset();
        entered_at_ = count_ - 1;
        return true;
    }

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
    mutable bool recovered_ = false; ///< Just now; it holds only if this strobe is text.
};

void NibbleSync::examine_pair(const StrobeContext& context) {
    const Strobe& strobe = context.strobe;
    if (count_ < entered_at_ + 2)
        return;
    const Half& first = half(count_ - 2);
    if (first.rs != strobe.rs || first.read != strobe.read) {
        suspect(context, count_ - 2,
                first.rs != strobe.rs ? "RS changed inside a byte" : "R/W changed inside a byte");
    } else if (!strobe.rs) {
        usual_gap_ =
            std::min(gap_before(count_ - 1), usual_gap_ * 2); // One torn instruction must not set it.
    } else if (!strobe.in_cgram && reads_better_shifted()) {
        suspect(context, count_ - 2, "the pauses moved from between the bytes to inside them");
    }
}

/// A host that waits between bytes only loses its second nibble when its first completed someone else's byte.
void NibbleSync::on_lost(const StrobeContext& context) {
    if (finding_ || !context.strobe.four_bit || count_ < entered_at_ + 2 ||
        half(count_ - 1).number + 1 != context.number)
        return;
    const Time since = context.site.time - half(count_ - 1).site.time;
    const bool torn = gap_before(count_ - 1) / 4 > usual_gap_ && since <= usual_gap_ * 2;
    if (!torn)
        return;
    remember(context);
    suspect(context, count_ - 3, "the chip finished a byte on the host's first nibble");
}

void NibbleSync::on_eight_bit(const StrobeContext& context) {
    entered_at_ = count_;
    finding_.reset();
    const Strobe& strobe = context.strobe;
    function_was_set_ |= strobe.op == Op::FunctionSet;
    const bool narrow =
        strobe.op == Op::WriteData && (context.display.pins().driven & pin::db) == pin::db_high;
    narrow_writes_ = narrow ? narrow_writes_ + 1 : 0;
    if (narrow_writes_ == 0)
        last_sound_ = context.site.time;
    if (narrow_writes_ != 4 || !function_was_set_)
        return;
    const std::size_t finding =
        context.findings.raise(rule::nibble_sync, context.variant(1), context.site, [&] {
            return Wording{fmt::format("by strobe {} the chip is in 8-bit mode, but only DB7-4 are driven: "
                                       "each nibble becomes a character",
                                       context.number),
                           "end the reset steps with the single nibble 2, and keep DL at 0 in Function set"};
        });
    context.findings.adopt_since(last_sound_, finding);
    context.findings.blame(finding, true);
}

bool NibbleSync::reads_better_shifted() const {
    constexpr std::uint64_t bytes = 4;
    if (count_ < entered_at_ + 2 * bytes + 2)
        return false;
    for (std::uint64_t low = count_ - 2; low > count_ - 2 - 2 * bytes; low -= 2) {
        const bool written = half(low).rs && half(low - 1).rs && !half(low).read;
        const Time inside = gap_before(low + 1);
        if (!written || !is_plain_text(half(low - 1).nibble << 4 | half(low).nibble) ||
            inside <= gap_before(low) || inside < usual_gap_ + usual_gap_ / 10) {
            return false;
        }
    }
    return true;
}

void NibbleSync::suspect(const StrobeContext& context, std::uint64_t pair_start, const char* sign) {
    const std::uint64_t oldest = std::max(entered_at_, count_ > memory - 32 ? count_ - (memory - 32) : 0);
    slipped_at_ = pair_start;
    while (slipped_at_ >= oldest + 2 && gap_before(slipped_at_ - 1) > gap_before(slipped_at_))
        slipped_at_ -= 2;
    suspected_at_ = count_;
    sign_ = sign;
    finding_ = context.findings.raise(rule::nibble_sync, context.variant(), half(slipped_at_).site, [&] {
        return Wording{
            message(context.rom()),
            slipped_at_ == entered_at_
                ? "send the reset steps 3, 3, 3, 2 as single nibbles, not through the routine for bytes"
                : "give every transfer, reads too, exactly two strobes, and keep noise off E"};
    });
    context.findings.adopt_since(half(slipped_at_).site.time, *finding_);
    context.findings.blame(finding_, true);
}

void NibbleSync::follow_suspicion(const StrobeContext& context) {
    const std::uint64_t since = count_ - suspected_at_;
    Finding& finding = context.findings[finding_.value_or(0)];
    if (finding.count == 1 && count_ <= slipped_at_ + 2 * bytes_quoted + 1)
        finding.wording.message = message(context.rom());
    if (since == strobes_of_grace)
        context.findings.confirm(rule::nibble_sync, context.variant());
    if (context.strobe.second_half && context.strobe.op == Op::FunctionSet && context.strobe.byte == 0x33) {
        context.findings.retract(rule::nibble_sync, context.variant());
    } else if (context.registers().eight_bit) {
        context.findings.confirm(rule::nibble_sync, context.variant());
    }
}

std::string NibbleSync::paired_from(std::uint64_t first, const Rom& rom) const {
    std::vector<std::string> parts;
    bool in_text = false;
    for (std::uint64_t at = first; at + 1 < count_ && at < first + 2 * bytes_quoted; at += 2) {
        const unsigned byte = half(at).nibble << 4 | half(at + 1).nibble;
        const bool text = half(at + 1).rs && is_plain_text(byte);
        if (text && !in_text)
            parts.emplace_back("\"\"");
        if (text) {
            parts.back().insert(parts.back().size() - 1, to_utf8(rom.glyphs[byte].character));
        } else {
            parts.push_back(fmt::format("0x{:02X}", byte));
        }
        in_text = text;
    }
    return join(parts, " ");
}

std::string NibbleSync::message(const Rom& rom) const {
    const std::string other_way = paired_from(slipped_at_ + 1, rom);
    return fmt::format("the nibble phase slipped at strobe {} ({}): the chip took {}{}",
                       half(slipped_at_).number, sign_, paired_from(slipped_at_, rom),
                       other_way.empty() ? "" : "; paired the other way, the bytes read " + other_way);
}

} // namespace

const Rule rule::nibble_sync{
    .name = "nibble-sync",
    .level = Level::Error,
    .traits = trait::garbles | trait::follows_garbage | trait::rests_on_pins | trait::rests_on_start,
    .symptom = "All text turns to garbage and stays so until a reset",
    .cause = "In 4-bit mode one strobe too many or too few makes every later byte out of halves of two.",
    .limit = "Every 4-bit transfer, reads included, is exactly two strobes with the same RS and R/W.",
    .cure = "Send the reset steps 3, 3, 3, 2 as single nibbles, read both halves of the status, and keep "
            "noise off E.",
    .make_check = make<NibbleSync>,
};

} // namespace lcdsim
