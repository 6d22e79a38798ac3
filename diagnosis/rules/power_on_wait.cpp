#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

class PowerOnWait : public Check {
public:
    PowerOnWait() : Check(topic::hasty_strobe) {}

    void on_strobe(const StrobeContext& context) override {
        const Strobe& strobe = context.strobe;
        if (strobe.read && !strobe.rs)
            return;
        if (strobe.outcome != Strobe::Outcome::Lost) {
            on_accepted(context);
        } else if (strobe.busy_with == Op::PowerOn) {
            on_early_write(context);
        }
    }

    void on_initialised(const Initialisation::Outcome& outcome, Findings& findings) const override {
        for (const std::size_t index : findings.since(rule::power_on_wait, outcome.began))
            findings.weigh(index, !outcome.works());
    }

private:
    void on_early_write(const StrobeContext& context) {
        const Strobe& strobe = context.strobe;
        const std::size_t loss = context.findings.raise(rule::power_on_wait, 0, context.site, [&] {
            const Time came = strobe.time - strobe.busy_since;
            const Time takes = strobe.busy_until - strobe.busy_since;
            return Wording{
                fmt::format("a write was lost: it came {} after power-on, and the {} is in reset for {}",
                            format_beside(came, takes), context.controller.chip().name,
                            format_beside(takes, came)),
                "wait 50 ms after power-on before the first write"};
        });
        context.findings.blame(loss, true);
        // A glitch on E from an MCU in reset finds the other pins all pulled high or all low.
        const bool idle_bus =
            strobe.bus >= 0xF0 || (!strobe.rs && (strobe.bus == 0x00 || strobe.bus == 0x0F));
        early_strays_ += idle_bus ? 1 : 3;
        listen(topic::strobe);
    }

    void on_accepted(const StrobeContext& context) {
        if (early_strays_ > 0 && early_strays_ <= 2 && context.strobe.op == Op::FunctionSet) {
            context.findings.retract(rule::power_on_wait, 0);
            context.findings.blame(std::nullopt);
        }
        context.findings.confirm(rule::power_on_wait, 0);
        listen(0);
    }

    int early_strays_ = 0;
};

} // namespace

const Rule rule::power_on_wait{
    .name = "power-on-wait",
    .level = Level::Error,
    .traits = trait::garbles | trait::rests_on_time,
    .symptom = "Top row of blocks after power-up, but fine after pressing reset",
    .cause = "The host wrote while the controller was still in its internal reset, so the initialisation was "
             "lost. If enough of it came later to set the chip up as asked, this is only a warning.",
    .limit = "Busy after power-on for 30 ms (KS0066U, SED1278), 10 ms (HD44780U) or 40 ms (ST7066U).",
    .cure = "Wait 50 ms after power-on before the first write.",
    .make_check = make<PowerOnWait>,
};

} // namespace lcdsim
