#include "diagnosis/check.hpp"
#include "support/text.hpp"

#include <bit>
#include <cstdint>

#include <fmt/format.h>

namespace lcdsim {
namespace {

class FloatingPin : public Check {
public:
    FloatingPin() : Check(topic::drivers | topic::strobe) {}

    void on_strobe(const StrobeContext& context) override {
        never_driven_ &= static_cast<PinMask>(~context.display.pins().driven);
        if (never_driven_ == 0)
            return listen(topic::drivers);
        if (!context.strobe.read && writes_++ == 0)
            first_write_ = context.site;
    }

    /// A pin that is let go only now and then is a 1, by the module's pull-up; some hosts drive no other way.
    void conclude(const Conclusion& end) const override {
        if (never_driven_ == 0 || writes_ < fewest_writes || end.display.sampling().simulated)
            return;
        const std::size_t index = end.findings.raise(rule::floating_pin, 1, first_write_, [&] {
            Words names;
            for (unsigned left = never_driven_; left != 0; left &= left - 1)
                names.push_back(pin::names[std::countr_zero(left)]);
            return Wording{
                fmt::format("the host never drives {}, so the module's pull-ups make {} 1 in every write",
                            join(names, ", "), names.size() == 1 ? "it" : "them"),
                "make each of the module's pins an output, and check its wire"};
        });
        end.findings.adopt_since(first_write_.time, index);
        end.findings.blame(index);
    }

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

    static constexpr std::uint64_t fewest_writes = 8;

    PinMask never_driven_ = pin::rs | pin::db_high;
    std::uint64_t writes_ = 0;
    Site first_write_;
    int changes_ = 0; ///< Of the bus, while E has been open.
};

} // namespace

const Rule rule::floating_pin{
    .name = "floating-pin",
    .level = Level::Error,
    .traits = trait::rests_on_pins,
    .symptom = "Random characters when a wire is touched, or nothing at all",
    .cause = "E was left undriven while the host used the bus, or RS or one of DB4-7 was never driven. Pins "
             "that all float together, as in an MCU's "
             "reset, are not reported.",
    .limit = "RS, R/W and DB have pull-ups; E has none.",
    .cure = "Make the pins outputs, and keep E low between strobes.",
    .make_check = make<FloatingPin>,
};

} // namespace lcdsim
