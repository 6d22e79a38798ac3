#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct AfterBusyGap : Check {
    AfterBusyGap() : Check(topic::hasty_strobe) {}

    void on_strobe(const StrobeContext& context) override {
        const Strobe& strobe = context.strobe;
        const Sampling& sampling = context.display.sampling();
        const Time gap = strobe.time - strobe.busy_until;
        const Time needed = context.controller.gap_after_busy();
        if (sampling.ignore_timing || (strobe.read && !strobe.rs) || strobe.second_half ||
            strobe.busy_with == Op::PowerOn || gap < Time{} || gap + sampling.resolution >= needed)
            return;
        context.findings.raise(rule::after_busy_gap, 0, context.site, [&] {
            return Wording{
                fmt::format("E fell {} after the busy flag did, and the {} asks for half a clock, {}: "
                            "a real chip may lose the transfer",
                            format_beside(gap, needed), context.controller.chip().name,
                            format_beside(needed, gap)),
                "wait 3 µs after the busy flag falls"};
        });
    }
};

} // namespace

const Rule rule::after_busy_gap{
    .name = "after-busy-gap",
    .level = Level::Warning,
    .traits = trait::rests_on_time,
    .symptom = "A rare lost character although the busy flag is polled",
    .cause = "A write came just after the busy flag fell.",
    .limit = "The KS0066U and the Ampire sheets ask for half an oscillator period: 1.85 µs at 270 kHz, 2.63 "
             "µs at 190 kHz.",
    .cure = "Wait 3 µs after the busy flag falls.",
    .make_check = make<AfterBusyGap>,
};

} // namespace lcdsim
