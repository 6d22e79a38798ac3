#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct DataHold : Check {
    void on_shortfall(const Shortfall& shortfall, Findings& findings) override {
        if (shortfall.limit == Limit::DataHold) {
            raise_shortfall(
                rule::data_hold, shortfall, findings,
                "the data changed {} after E fell, and tH is {}: a real chip may latch the new bits",
                shortfall.simulated
                    ? "hold the data for one more clock after E falls: at least {}"
                    : "lower E in a port write of its own, at least {} before the data changes");
        }
    }
};

} // namespace

const Rule rule::data_hold{
    .name = "data-hold",
    .level = Level::Error,
    .traits = trait::rests_on_time,
    .symptom = "Wrong characters that change with the length of the wires",
    .cause = "The data pins changed as E fell.",
    .limit = "tH is 10 ns.",
    .cure = "Lower E in a port write of its own, and change the data afterwards.",
    .make_check = make<DataHold>,
};

} // namespace lcdsim
