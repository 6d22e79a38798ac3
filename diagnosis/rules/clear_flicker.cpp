#include "diagnosis/check.hpp"

#include <utility>

namespace lcdsim {
namespace {

class ClearFlicker : public Check {
public:
    ClearFlicker() : Check(topic::transfer) {}

    void on_transfer(const StrobeContext& context) override {
        if (context.strobe.op == Op::WriteData) {
            wrote_since_clear_ = true;
            listen(topic::instruction_or_read);
        } else if (context.strobe.op == Op::Clear) {
            listen(topic::transfer);
            on_clear(context);
        }
    }

private:
    static constexpr Time flicker_period = 200_ms;
    static constexpr int flicker_redraws = 5;

    void on_clear(const StrobeContext& context) {
        const Time period = context.site.time - std::exchange(last_clear_, context.site.time);
        const bool redrawn = std::exchange(wrote_since_clear_, false) && context.registers().display;
        quick_redraws_ =
            redrawn && period < flicker_period ? std::min(quick_redraws_ + 1, flicker_redraws) : 0;
        if (quick_redraws_ < flicker_redraws || context.display.sampling().ignore_timing)
            return;
        context.findings.raise(rule::clear_flicker, 0, context.site, [&] {
            return Wording{
                fmt::format("the screen is cleared and redrawn every {}, and its dots need {:g} ms to "
                            "turn: the text is pale and flickers",
                            format_duration(period), context.display.module().fluid().rise_ms),
                "overwrite the cells that change, padding with spaces, in place of Clear"};
        });
    }

    Time last_clear_ = long_ago;
    int quick_redraws_ = 0;
    bool wrote_since_clear_ = false;
};

} // namespace

const Rule rule::clear_flicker{
    .name = "clear-flicker",
    .level = Level::Warning,
    .traits = trait::follows_garbage | trait::rests_on_time,
    .symptom = "Pale, flickering text",
    .cause = "The screen is cleared and redrawn faster than the liquid crystal can follow.",
    .limit = "Five redraws in a row, each less than 200 ms after the last. This limit is lcdsim's, from the "
             "sheets' response times.",
    .cure = "Overwrite the cells that change, padding with spaces.",
    .make_check = make<ClearFlicker>,
};

} // namespace lcdsim
