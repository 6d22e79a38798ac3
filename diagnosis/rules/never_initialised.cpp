#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

class NeverInitialised : public Check {
public:
    explicit NeverInitialised(const CheckStart& found)
        : Check(topic::strobe), initialised_(found.start != Start::Cold), ever_on_(initialised_) {}

    void on_strobe(const StrobeContext& context) override {
        if (context.executed(Op::FunctionSet)) {
            if (!initialised_ && writes_before_init_ <= stray_writes) {
                context.findings.retract(rule::never_initialised, context.variant());
                first_text_.reset();
            }
            initialised_ = true;
        } else if (context.executed(Op::WriteData) && !context.strobe.in_cgram) {
            on_text(context);
        }
        ever_on_ |= context.registers().display;
        if (initialised_ && ever_on_)
            listen(0);
    }

    void on_overlooked_strobe(const StrobeContext& context) override {
        if (context.executed(Op::FunctionSet))
            on_strobe(context);
    }

    void conclude(const Conclusion& end) const override {
        if (!end.at_end || !end.display.controller(end.unit).powered())
            return;
        if (end.strobes == 0 && !initialised_ && end.display.sampling().simulated) {
            end.findings.raise(rule::never_initialised, end.unit, end.last, [&] {
                return Wording{fmt::format("the simulation ends after {}, before the first write",
                                           format_duration(end.last.time)),
                               "simulate for longer, since most designs first wait 15 to 50 ms for the "
                               "module; and check that the bench runs the clock and releases the reset"};
            });
        } else if (!initialised_ && writes_before_init_ == 0) {
            end.findings.raise(rule::never_initialised, end.unit, end.last, [&] {
                return Wording{
                    fmt::format("no Function set reached the {}: it is still in one-line mode, "
                                "where an idle row shows as blocks",
                                end.display.units() == 1 ? "controller"
                                : end.unit == 0          ? "controller on E1"
                                                         : "controller on E2"),
                    end.display.sampling().simulated
                        ? "begin with Function set, and check that E is the right signal"
                        : "check that the firmware runs and E is wired, and initialise the module"};
            });
        } else if (initialised_ && first_text_ && !ever_on_) {
            end.findings.raise(rule::never_initialised, end.unit, *first_text_, [] {
                return Wording{"text was written, but the display was never turned on",
                               "send Display control 0x0C"};
            });
        }
    }

private:
    /// Up to this many writes before the first Function set are taken for glitches from an MCU in reset.
    static constexpr int stray_writes = 2;

    void on_text(const StrobeContext& context) {
        if (!first_text_)
            first_text_ = context.site;
        if (initialised_ || writes_before_init_ > stray_writes || writes_before_init_++ > 0)
            return;
        context.findings.raise(rule::never_initialised, context.variant(), context.site, [] {
            return Wording{
                "text was written before any Function set: the chip is still in 8-bit, one-line mode",
                "initialise first: the reset steps, Function set, Display on, Clear and Entry mode"};
        });
    }

    std::optional<Site> first_text_;
    int writes_before_init_ = 0;
    bool initialised_;
    bool ever_on_;
};

} // namespace

const Rule rule::never_initialised{
    .name = "never-initialised",
    .level = Level::Warning,
    .traits = trait::follows_garbage | trait::rests_on_pins | trait::rests_on_start,
    .symptom = "Top row of blocks, or a blank screen",
    .cause = "The controller never received a Function set, or the display was never turned on.",
    .limit = "After power-on it is in 8-bit, one-line mode with the display off.",
    .cure = "Initialise before writing: the reset steps, Function set, Display on, Clear and Entry mode.",
    .make_check = make<NeverInitialised>,
};

} // namespace lcdsim
