#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct AddressSetup : Check {
    void on_shortfall(const Shortfall& shortfall, Findings& findings) override {
        if (shortfall.limit == Limit::AddressSetup && shortfall.measured < Time{}) {
            findings.raise(rule::address_setup, 0, shortfall.site, [&] {
                return Wording{
                    fmt::format(
                        "RS or R/W changed while E was high, {} after it rose: the later level was latched",
                        format_duration(-shortfall.measured)),
                    "set RS and R/W before raising E"};
            });
        } else if (shortfall.limit == Limit::AddressSetup) {
            raise_shortfall(
                rule::address_setup, shortfall, findings,
                "RS or R/W changed {} before E rose, and tAS is {}: most chips tolerate this",
                shortfall.simulated
                    ? "raise E one clock after RS and R/W are set: at least {}"
                    : "set RS and R/W at least {} before raising E, in a port write of their own");
        }
    }

    void on_start_up_edge(bool ends_stray_strobe, Findings& findings) override {
        ends_stray_strobe ? findings.retract(rule::address_setup, 0)
                          : findings.confirm(rule::address_setup, 0);
    }
};

} // namespace

const Rule rule::address_setup{
    .name = "address-setup",
    .level = Level::Warning,
    .traits = trait::rests_on_time,
    .symptom = "Works on most modules, with rare stray characters",
    .cause = "RS or R/W changed as E rose, or while it was high. Many expander drivers do so, and it usually "
             "works.",
    .limit = "tAS is 40 ns at 5 V and 60 ns at 3.3 V (ST7066U: 0).",
    .cure = "Set RS and R/W first, and raise E in a second port write.",
    .make_check = make<AddressSetup>,
};

} // namespace lcdsim
