#include "diagnosis/rules/init_rules.hpp"

#include <fmt/core.h>

namespace lcdsim {
namespace {

/// Up to this many writes before the first Function set are taken for glitches from an MCU in reset.
constexpr int stray_writes = 2;

Wording word_line_mode(const Layout& layout, bool eight_bit) {
    const int code = (eight_bit ? 0x30 : 0x20) | (layout.two_lines() ? 0x08 : 0);
    const std::string help = fmt::format("send Function set 0x{:02X}", code);
    if (!layout.two_lines())
        return {
            "the chip is in two-line mode (N=1), but this glass has one line: at 1/16 duty the text is faint",
            help};
    const char* const dark = layout.rows() == 1   ? "the right half is"
                             : layout.rows() == 2 ? "row 1 is"
                                                  : "rows 1 and 3 are";
    return {
        fmt::format("the chip is in one-line mode (N=0), but this glass needs N=1: {} never driven", dark),
        help};
}

} // namespace

void InitRules::examine(const StrobeContext& context) {
    text_is_routine_ = false;
    const Strobe& strobe = context.strobe;
    if (strobe.outcome == Strobe::Outcome::Lost || strobe.read)
        return;
    if (!strobe.rs && strobe.bus >> 4 == 3) {
        on_reset_step(context);
    } else {
        reset_count_ = 0;
    }
    if (strobe.outcome != Strobe::Outcome::Completed)
        return;
    if (strobe.op == Op::WriteData) {
        on_text(context);
    } else if (strobe.op == Op::FunctionSet) {
        if (!initialised_ && writes_before_init_ <= stray_writes) {
            context.findings.retract(Rule::NeverInitialised, context.variant());
            first_text_.reset();
        }
        initialised_ = true;
        line_mode_reported_ = false;
        last_function_set_ = context.site;
    } else {
        ever_on_ |= context.registers().display;
    }
}

// HD44780U datasheet, pages 45 and 46.
void InitRules::on_reset_step(const StrobeContext& context) {
    if (reset_count_ == resets_.size())
        return;
    resets_[reset_count_++] = context.site;
    const Sampling& sampling = context.display.sampling();
    if (reset_count_ < resets_.size() || !context.controller.chip().hitachi_reset_waits ||
        sampling.ignore_timing)
        return;
    const auto require = [&](std::size_t step, Time since, Time needed, std::string_view after) {
        const Time waited = resets_[step].time - since;
        if (waited + sampling.resolution >= needed)
            return;
        context.findings.raise(Rule::InitWait, static_cast<int>(step), resets_[step], [&] {
            return Wording{fmt::format("reset step {} came {} after {}, and Hitachi asks for {}: a chip "
                                       "whose own reset failed may miss it",
                                       step + 1, format_beside(waited, needed), after,
                                       format_beside(needed, waited)),
                           fmt::format("wait more than {} after {}", format_at_least(needed), after)};
        });
    };
    if (!context.controller.resumed_from()) {
        require(0, context.controller.powered_at(), context.display.conditions().vdd >= 4.5 ? 15_ms : 40_ms,
                "power-on");
    }
    require(1, resets_[0].time, 4100_us, "the first reset step");
    require(2, resets_[1].time, 100_us, "the second reset step");
}

void InitRules::on_text(const StrobeContext& context) {
    if (context.strobe.in_cgram)
        return;
    if (!first_text_)
        first_text_ = context.site;
    text_is_routine_ = initialised_;
    if (!initialised_) {
        if (writes_before_init_ <= stray_writes && writes_before_init_++ == 0) {
            context.findings.raise(Rule::NeverInitialised, context.variant(), context.site, [] {
                return Wording{
                    "text was written before any Function set: the chip is still in 8-bit, one-line mode",
                    "initialise first: the reset steps, Function set, Display on, Clear and Entry mode"};
            });
        }
    } else if (context.registers().two_lines != context.layout().two_lines() && !line_mode_reported_) {
        line_mode_reported_ = true;
        const Site cause = last_function_set_.time == Time{} ? context.site : last_function_set_;
        context.findings.raise(Rule::LineMode, 0, cause, [&] {
            return word_line_mode(context.layout(), context.registers().eight_bit);
        });
    }
}

void InitRules::conclude(const Display& display, int unit, Site end, Findings& findings) const {
    const Controller& controller = display.controller(unit);
    const Registers& registers = controller.registers();
    if (!controller.powered())
        return;
    if (!initialised_ && writes_before_init_ == 0) {
        findings.raise(Rule::NeverInitialised, unit, end, [&] {
            return Wording{fmt::format("no Function set reached the {}: it is still in one-line mode, where "
                                       "an idle row shows as blocks",
                                       display.units() == 1 ? "controller"
                                       : unit == 0          ? "controller on E1"
                                                            : "controller on E2"),
                           "check that the firmware runs and E is wired, and initialise the module"};
        });
    } else if (initialised_ && first_text_ && !ever_on_) {
        findings.raise(Rule::NeverInitialised, unit, *first_text_, [] {
            return Wording{"text was written, but the display was never turned on",
                           "send Display control 0x0C"};
        });
    } else if (initialised_ && registers.display &&
               registers.two_lines != display.module().layout.two_lines() && !line_mode_reported_) {
        findings.raise(Rule::LineMode, 0, last_function_set_,
                       [&] { return word_line_mode(display.module().layout, registers.eight_bit); });
    }
}

} // namespace lcdsim
