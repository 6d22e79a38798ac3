#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct ReadTooEarly : Check {
    void on_shortfall(const Shortfall& shortfall, Findings& findings) override {
        if (shortfall.limit == Limit::ReadDelay) {
            raise_shortfall(rule::read_too_early, shortfall, findings,
                            "DB was read {} after E rose, but the chip's output takes up to {} (tDDR): the "
                            "value is not the chip's",
                            "wait at least {} after raising E, and sample before lowering it");
        }
    }
};

} // namespace

const Rule rule::read_too_early{
    .name = "read-too-early",
    .level = Level::Error,
    .traits = trait::rests_on_time,
    .symptom = "Polling hangs or never waits; data read back is wrong",
    .cause = "The host sampled DB, or ended the strobe, before the controller's output was valid.",
    .limit = "tDDR is up to 120 ns at 5 V (HD44780U: 160 ns; ST7066U: 100 ns) and 360 ns at 3.3 V (ST7066U: "
             "320 ns).",
    .cure = "Wait 400 ns after raising E, and sample while E is still high.",
    .make_check = make<ReadTooEarly>,
};

} // namespace lcdsim
