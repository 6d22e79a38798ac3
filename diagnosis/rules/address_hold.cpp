#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct AddressHold : Check {
    void on_shortfall(const Shortfall& shortfall, Findings& findings) override {
        if (shortfall.limit == Limit::AddressHold) {
            raise_shortfall(
                rule::address_hold, shortfall, findings,
                "RS or R/W changed {} after E fell, and tAH is {}: a real chip may latch the new level",
                shortfall.simulated
                    ? "hold RS and R/W for one more clock after E falls: at least {}"
                    : "lower E in a port write of its own, at least {} before RS or R/W changes");
        }
    }
};

} // namespace

const Rule rule::address_hold{
    .name = "address-hold",
    .level = Level::Error,
    .traits = trait::rests_on_time,
    .symptom = "Characters taken as instructions, or instructions shown as characters",
    .cause = "RS or R/W changed as E fell, so either level may have been latched.",
    .limit = "tAH is 10 ns at 5 V and 20 ns at 3.3 V (ST7066U: 10 ns).",
    .cure = "Lower E in a port write of its own, and change RS and R/W afterwards.",
    .make_check = make<AddressHold>,
};

} // namespace lcdsim
