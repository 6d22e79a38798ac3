#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct DataSetup : Check {
    void on_shortfall(const Shortfall& shortfall, Findings& findings) override {
        if (shortfall.limit == Limit::DataSetup) {
            raise_shortfall(
                rule::data_setup, shortfall, findings,
                "the data changed {} before E fell, and tDSW is {}: a real chip may latch the old bits",
                "set the data at least {} before lowering E");
        }
    }
};

} // namespace

const Rule rule::data_setup{
    .name = "data-setup",
    .level = Level::Error,
    .traits = trait::rests_on_time,
    .symptom = "Wrong characters, a few bits off",
    .cause = "The data pins changed too shortly before E fell.",
    .limit = "tDSW is 80 ns at 5 V and 195 ns at 3.3 V (ST7066U: 40 ns and 80 ns).",
    .cure = "Set the data pins before raising E.",
    .make_check = make<DataSetup>,
};

} // namespace lcdsim
