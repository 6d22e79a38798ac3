#include "diagnosis/rules/usage_rules.hpp"

#include <fmt/core.h>
#include <utility>

namespace lcdsim {
namespace {

constexpr Time flicker_period = 200_ms;
constexpr int flicker_redraws = 5;

} // namespace

void UsageRules::examine(const StrobeContext& context) {
    const Strobe& strobe = context.strobe;
    const Registers& registers = context.registers();
    if (std::exchange(address_in_doubt_, false)) {
        // A stray strobe and the first reset step can pair up as an address; the reset follows at once.
        const bool resetting = strobe.op == Op::FunctionSet && registers.eight_bit;
        resetting ? context.findings.retract(Rule::InvalidAddress, context.variant())
                  : context.findings.confirm(Rule::InvalidAddress, context.variant());
    }
    if (strobe.op == Op::Clear) {
        on_clear(context);
    } else if (strobe.op == Op::SetDdram && !registers.is_ddram_address(strobe.byte & 0x7F)) {
        address_in_doubt_ = true;
        context.findings.raise(Rule::InvalidAddress, context.variant(), context.site, [&] {
            return Wording{fmt::format("DDRAM has no address 0x{:02X} in {}-line mode; many modules take it "
                                       "as 0x{:02X}, as here, but not all",
                                       strobe.byte & 0x7F, registers.two_lines ? "two" : "one", registers.ac),
                           registers.two_lines
                               ? "use 0x00-0x27 for the first line and 0x40-0x67 for the second"
                               : "use 0x00-0x4F"};
        });
    } else if (strobe.op == Op::ReadData && strobe.stale) {
        context.findings.raise(Rule::StaleRead, 0, context.site, [&] {
            return Wording{fmt::format("the read at 0x{:02X} returned 0x{:02X}, which was left in the data "
                                       "register: nothing had fetched that address",
                                       strobe.address, strobe.byte),
                           "set the address just before the first read"};
        });
    }
}

void UsageRules::on_clear(const StrobeContext& context) {
    const Time period = context.site.time - std::exchange(last_clear_, context.site.time);
    const bool redrawn = std::exchange(wrote_since_clear_, false) && context.registers().display;
    quick_redraws_ = redrawn && period < flicker_period ? std::min(quick_redraws_ + 1, flicker_redraws) : 0;
    if (quick_redraws_ < flicker_redraws || context.display.sampling().ignore_timing)
        return;
    context.findings.raise(Rule::ClearFlicker, 0, context.site, [&] {
        return Wording{fmt::format("the screen is cleared and redrawn every {}, and its dots need {:g} ms to "
                                   "turn: the text is pale and flickers",
                                   format_duration(period), context.display.module().fluid().rise_ms),
                       "overwrite the cells that change, padding with spaces, in place of Clear"};
    });
}

} // namespace lcdsim
