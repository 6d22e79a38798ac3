#include "diagnosis/check.hpp"

#include <utility>

namespace lcdsim {
namespace {

class InitWait : public Check {
public:
    InitWait() : Check(topic::instruction_strobe) {}

    void on_strobe(const StrobeContext& context) override {
        const Strobe& strobe = context.strobe;
        if (strobe.outcome == Strobe::Outcome::Lost || strobe.read)
            return;
        if (!strobe.rs && strobe.bus >> 4 == 3) {
            listen(topic::strobe);
            on_reset_step(context);
        } else if (std::exchange(reset_count_, 0) > 0) {
            listen(topic::instruction_strobe);
        }
    }

private:
    // HD44780U datasheet, pages 45 and 46.
    void on_reset_step(const StrobeContext& context) {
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
            context.findings.raise(rule::init_wait, static_cast<int>(step), resets_[step], [&] {
                return Wording{fmt::format("reset step {} came {} after {}, and Hitachi asks for {}: a chip "
                                           "whose own reset failed may miss it",
                                           step + 1, format_beside(waited, needed), after,
                                           format_beside(needed, waited)),
                               fmt::format("wait more than {} after {}", format_at_least(needed), after)};
            });
        };
        if (!context.controller.resumed_from()) {
            require(0, context.controller.powered_at(),
                    context.display.conditions().vdd >= 4.5 ? 15_ms : 40_ms, "power-on");
        }
        require(1, resets_[0].time, 4100_us, "the first reset step");
        require(2, resets_[1].time, 100_us, "the second reset step");
    }

    std::array<Site, 3> resets_{};
    std::size_t reset_count_ = 0;
};

} // namespace

const Rule rule::init_wait{
    .name = "init-wait",
    .level = Level::Warning,
    .traits = trait::rests_on_time,
    .symptom = "Starts on most days, but not after a slow or brief power cycle",
    .cause =
        "The reset by instruction was sent faster than Hitachi's chart allows. Judged on the HD44780U alone.",
    .limit =
        "15 ms from power-on (40 ms below 4.5 V), 4.1 ms after the first reset and 100 µs after the second.",
    .cure = "Wait 50 ms, 5 ms and 200 µs.",
    .make_check = make<InitWait>,
};

} // namespace lcdsim
