#include "diagnosis/check.hpp"
#include "diagnosis/transaction.hpp"

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

namespace lcdsim {
namespace {

std::string describe_lost(const Rom& rom, bool rs, std::uint8_t byte) {
    return rs ? describe_code(rom, byte)
              : fmt::format("{} (0x{:02X})", op_name(decode_op(false, false, byte)), byte);
}

std::string loss_message(const StrobeContext& context, const Strobe& strobe, std::string_view what) {
    const Time came = strobe.time - strobe.busy_since;
    const Time takes = strobe.busy_until - strobe.busy_since;
    return fmt::format("{} was lost: it came {} after {}, which takes {} at {}", what,
                       format_beside(came, takes), op_phrase(strobe.busy_with), format_beside(takes, came),
                       format_frequency(context.controller.fosc()));
}

constexpr const char* rivalry = "; an interrupt and the code that it broke into are both writing";

Wording word_loss(const StrobeContext& context, std::string_view what) {
    const Strobe& strobe = context.strobe;
    const Chip& chip = context.controller.chip();
    Wording wording{loss_message(context, strobe, what), "", Site{strobe.busy_since, context.busy_origin}};
    if (const Writers::Handover* const handover = context.writers.handover_within(1)) {
        wording.message += rivalry;
        wording.help = one_writer_cure;
        wording.rival = handover->left;
        wording.began.reset();
        return wording;
    }
    const std::int64_t fosc = std::min(context.controller.fosc(), chip.oscillator.slowest);
    const Time safe =
        scale_to(fosc, execution_time(chip, strobe.busy_with)) + span_of(chip.gap_after_busy, 2 * fosc);
    // BF cannot be polled while the width of the bus is in doubt.
    const bool follows_switch = strobe.four_bit && context.initialisation.has_just_switched();
    wording.help = fmt::format(
        "wait at least {} after {}", format_at_least(safe),
        follows_switch
            ? "the single nibble 2: it is a whole instruction, although Samsung's chart shows no pause there"
            : std::string(op_phrase(strobe.busy_with)) +
                  (chip.speaks_i2c ? ", with each byte in a transfer of its own if SCL is fast"
                                   : ", or poll the busy flag"));
    return wording;
}

class WriteWhileBusy : public Check {
public:
    WriteWhileBusy() : Check(topic::hasty_strobe) {}

    void on_strobe(const StrobeContext& context) override {
        const Strobe& strobe = context.strobe;
        if (!strobe.read || strobe.rs)
            strobe.outcome == Strobe::Outcome::Lost ? on_lost(context) : on_accepted(context);
    }

    void on_initialised(const Initialisation::Outcome& outcome, Findings& findings) const override {
        for (const std::size_t index : findings.since(rule::write_while_busy, outcome.began)) {
            Finding& finding = findings[index];
            if (finding.variant < in_initialisation)
                continue;
            if (!outcome.in_step && !finding.did_harm && !finding.folded_under)
                finding.wording.message += mispairing;
            if (!outcome.works() && !finding.folded_under)
                findings.blame(index, !outcome.in_step);
            finding.needs_a_loss |= outcome.needs_a_loss;
            if (outcome.needs_a_loss)
                finding.wording.help = fmt::format(
                    "{}; a longer wait alone would leave the nibbles out of step", single_nibbles_cure);
            findings.weigh(index, !outcome.works());
        }
    }

private:
    /// Added to the variant: whether these losses matter is known only when the initialisation ends.
    static constexpr int in_initialisation = op_count;
    static constexpr const char* mispairing = "; that was half a byte, so later nibbles pair up wrongly";

    void on_lost(const StrobeContext& context) {
        const Strobe& strobe = context.strobe;
        Findings& findings = context.findings;

        if (strobe.busy_with == Op::PowerOn)
            return;
        if (half_lost_ && strobe.rs == first_lost_.rs) {
            half_lost_ = false;
            const auto byte = static_cast<std::uint8_t>((first_lost_.bus & 0xF0) | strobe.bus >> 4);
            Finding& finding = findings[last_loss_];
            if (finding.count == 1)
                finding.wording.message =
                    loss_message(context, first_lost_, describe_lost(context.rom(), strobe.rs, byte)) +
                    (finding.wording.rival ? rivalry : "");
            return;
        }
        half_lost_ = strobe.four_bit && !strobe.read;
        first_lost_ = strobe;
        listen(topic::strobe);
        last_loss_ = findings.raise(
            rule::write_while_busy,
            static_cast<int>(strobe.busy_with) +
                (context.initialisation.is_under_way() ? in_initialisation : 0),
            context.site, [&] {
                const bool one_nibble = strobe.four_bit || (context.display.pins().driven & pin::db_low) == 0;
                const std::string what = strobe.read  ? "a data read"
                                         : one_nibble ? fmt::format("nibble 0x{:X}", strobe.bus >> 4)
                                                      : describe_lost(context.rom(), strobe.rs, strobe.bus);
                return word_loss(context, what);
            });
        if (!findings.blamed())
            findings.blame(last_loss_);
    }

    void on_accepted(const StrobeContext& context) {
        listen(topic::hasty_strobe);
        if (!std::exchange(half_lost_, false) || context.findings.bytes_mispaired())
            return;
        Finding& finding = context.findings[last_loss_];
        if (finding.variant < in_initialisation && finding.count == 1)
            finding.wording.message += mispairing;
        if (finding.variant < in_initialisation || context.initialisation.is_under_way())
            context.findings.blame(last_loss_, true);
    }

    Strobe first_lost_;
    std::size_t last_loss_ = 0;
    bool half_lost_ = false;
};

} // namespace

// Mispaired nibbles make accidental Clears, so writes lost after them are consequences.
const Rule rule::write_while_busy{
    .name = "write-while-busy",
    .level = Level::Error,
    .traits = trait::garbles | trait::follows_mispairing | trait::rests_on_time,
    .symptom = "First character missing, or characters dropped, often on some modules only",
    .cause = "A write or a data read came before the previous instruction had finished, and the controller "
             "ignored it. If the loss falls in an initialisation that still ends in step and in the mode "
             "asked for, this is only a warning.",
    .limit = "At 270 kHz Clear and Home take 1.53 ms, data 43 µs and the rest 39 µs (HD44780U, ST7066U: 1.52 "
             "ms, 37 µs, 37 µs). The oscillator may run at 190 kHz, which makes them 42 % longer.",
    .cure = "Poll the busy flag, or wait 2.2 ms after Clear and Home and 65 µs after the rest.",
    .make_check = make<WriteWhileBusy>,
};

} // namespace lcdsim
