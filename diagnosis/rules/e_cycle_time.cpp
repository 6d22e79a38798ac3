#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct ECycleTime : Check {
    void on_shortfall(const Shortfall& shortfall, Findings& findings) override {
        if (shortfall.limit == Limit::ECycle) {
            raise_shortfall(rule::e_cycle_time, shortfall, findings,
                            "E rose {} after its last rise, and tcycE is {}: a real chip may miss the strobe",
                            "keep rising edges of E at least {} apart");
        }
    }
};

} // namespace

const Rule rule::e_cycle_time{
    .name = "e-cycle-time",
    .level = Level::Error,
    .traits = trait::rests_on_time,
    .symptom = "Garbage in 4-bit mode or while polling, on a fast MCU",
    .cause = "Two rising edges of E came too close together, usually those of the two nibbles of a byte.",
    .limit = "tcycE is 500 ns at 5 V and 1000 ns at 3.3 V (ST7066U: 1200 ns).",
    .cure = "Keep rising edges of E 1.2 µs apart.",
    .make_check = make<ECycleTime>,
};

} // namespace lcdsim
