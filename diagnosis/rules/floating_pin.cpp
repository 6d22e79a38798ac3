#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

class FloatingPin : public Check {
public:
    FloatingPin() : Check(topic::drivers) {}

    void on_drivers(const DriverContext& context) override {
        const Pins before = context.before;
        const Pins after = context.after;
        const PinMask enable = context.controller.enable();
        if ((after.driven & enable) != 0) {
            changes_ = 0;
            return;
        }
        // When RS goes with it, the whole port has let go: the MCU is in reset.
        const bool released_alone = (before.driven & enable) != 0 && (after.driven & pin::rs) != 0;
        const bool toggled =
            ((before.level ^ after.level) & before.driven & after.driven & (pin::db | pin::rs)) != 0;
        if (released_alone) {
            changes_ = start_up_changes;
        } else if (!toggled || changes_ >= start_up_changes || ++changes_ < start_up_changes) {
            return;
        }
        context.findings.raise(rule::floating_pin, 0, context.site, [] {
            return Wording{
                "E is undriven while the bus is in use; it has no pull-up, so noise can strobe the chip",
                "make E an output, and keep it low between strobes"};
        });
    }

private:
    /// An MCU configures its pins one by one; more changes than this are traffic.
    static constexpr int start_up_changes = 12;

    int changes_ = 0; ///< Of the bus, while E has been open.
};

} // namespace

const Rule rule::floating_pin{
    .name = "floating-pin",
    .level = Level::Error,
    .traits = trait::rests_on_pins,
    .symptom = "Random characters when a wire is touched, or nothing at all",
    .cause = "E was left undriven while the host used the bus. Pins that all float together, as in an MCU's "
             "reset, are not reported.",
    .limit = "RS, R/W and DB have pull-ups; E has none.",
    .cure = "Make E an output, and keep it low between strobes.",
    .make_check = make<FloatingPin>,
};

} // namespace lcdsim
