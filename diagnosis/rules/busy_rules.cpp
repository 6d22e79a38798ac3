#include "diagnosis/rules/busy_rules.hpp"

#include "diagnosis/transaction.hpp"

#include <algorithm>
#include <fmt/core.h>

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

} // namespace

void BusyRules::on_lost(const StrobeContext& context) {
    const Strobe& strobe = context.strobe;
    Findings& findings = context.findings;
    losing_ = true;
    if (strobe.busy_with == Op::PowerOn)
        return on_early_write(context);
    if (half_lost_) {
        half_lost_ = false;
        const auto byte = static_cast<std::uint8_t>((first_lost_.bus & 0xF0) | strobe.bus >> 4);
        Finding& finding = findings[last_loss_];
        if (finding.count == 1)
            finding.wording.message =
                loss_message(context, first_lost_, describe_lost(context.rom(), strobe.rs, byte));
        return;
    }
    half_lost_ = strobe.four_bit && !strobe.read;
    first_lost_ = strobe;
    last_loss_ = findings.raise(Rule::WriteWhileBusy, static_cast<int>(strobe.busy_with), context.site, [&] {
        const bool one_nibble = strobe.four_bit || (context.display.pins().driven & pin::db_low) == 0;
        const std::string what = strobe.read  ? "a data read"
                                 : one_nibble ? fmt::format("nibble 0x{:X}", strobe.bus >> 4)
                                              : describe_lost(context.rom(), strobe.rs, strobe.bus);
        const std::int64_t fosc = std::min(context.controller.fosc(), slowest_fosc);
        const Time safe = scale_to(fosc, execution_time(context.controller.chip(), strobe.busy_with)) +
                          span_of(context.controller.chip().gap_after_busy, 2 * fosc);
        return Wording{loss_message(context, strobe, what),
                       fmt::format("wait at least {} after {}, or poll the busy flag", format_at_least(safe),
                                   op_phrase(strobe.busy_with)),
                       last_executed_};
    });
    if (!findings.blamed())
        findings.blame(last_loss_);
}

void BusyRules::on_early_write(const StrobeContext& context) {
    const Strobe& strobe = context.strobe;
    last_loss_ = context.findings.raise(Rule::PowerOnWait, 0, context.site, [&] {
        const Time came = strobe.time - strobe.busy_since;
        const Time takes = strobe.busy_until - strobe.busy_since;
        return Wording{
            fmt::format("a write was lost: it came {} after power-on, and the {} is in reset for {}",
                        format_beside(came, takes), context.controller.chip().name,
                        format_beside(takes, came)),
            "wait 50 ms after power-on before the first write"};
    });
    context.findings.blame(last_loss_, true);
    // A glitch on E from an MCU in reset finds the other pins all pulled high or all low.
    const bool idle_bus = strobe.bus >= 0xF0 || (!strobe.rs && (strobe.bus == 0x00 || strobe.bus == 0x0F));
    early_strays_ += idle_bus ? 1 : 3;
}

void BusyRules::after_loss(const StrobeContext& context) {
    losing_ = false;
    if (early_strays_ > 0 && early_strays_ <= 2 && context.strobe.op == Op::FunctionSet) {
        context.findings.retract(Rule::PowerOnWait, 0);
        context.findings.blame(std::nullopt);
    }
    context.findings.confirm(Rule::PowerOnWait, 0);
    early_strays_ = 0;
    if (!half_lost_)
        return;
    half_lost_ = false;
    if (context.findings.bytes_mispaired())
        return;
    Finding& finding = context.findings[last_loss_];
    if (finding.count == 1)
        finding.wording.message += "; that was half a byte, so later nibbles pair up wrongly";
    context.findings.blame(last_loss_, true);
}

void BusyRules::on_tight_write(const StrobeContext& context) {
    const Strobe& strobe = context.strobe;
    const Sampling& sampling = context.display.sampling();
    const Time gap = strobe.time - strobe.busy_until;
    const Time needed = context.controller.gap_after_busy();
    if (sampling.ignore_timing || strobe.second_half || strobe.busy_with == Op::PowerOn || gap < Time{} ||
        gap + sampling.resolution >= needed)
        return;
    context.findings.raise(Rule::AfterBusyGap, 0, context.site, [&] {
        return Wording{fmt::format("E fell {} after the busy flag did, and the {} asks for half a clock, {}: "
                                   "a real chip may lose the transfer",
                                   format_beside(gap, needed), context.controller.chip().name,
                                   format_beside(needed, gap)),
                       "wait 3 µs after the busy flag falls"};
    });
}

/// Garbage ends with a reset to 8 bits or, if the nibbles are still in step, with a new address.
void BusyRules::on_executed_while_blaming(const StrobeContext& context) {
    const Op op = context.strobe.op;
    const bool deliberate = !context.strobe.four_bit || context.strobe.byte == 0x33;
    const bool reset = op == Op::FunctionSet && context.registers().eight_bit && deliberate;
    const bool readdressed = op == Op::Clear || op == Op::Home || op == Op::SetDdram;
    if (reset || (readdressed && !context.findings.bytes_mispaired()))
        context.findings.blame(std::nullopt);
}

} // namespace lcdsim
