#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct SupplyRangeCheck : Check {
    void on_conditions(const ConditionContext& context) const override {
        const Module& module = context.module;
        const Conditions& conditions = context.conditions;
        if (!module.vdd.contains(conditions.vdd)) {
            context.findings.raise(rule::supply_range, 0, context.site, [&] {
                return Wording{
                    fmt::format(
                        "VDD is {:g} V, and the module is rated for {:g} to {:g} V: a real one may not run",
                        conditions.vdd, module.vdd.least, module.vdd.most),
                    "supply 5 V or 3.3 V"};
            });
        }
        if (const double volts = conditions.drive(module); !absolute_drive.contains(volts)) {
            context.findings.raise(rule::supply_range, 1, context.site, [&] {
                return Wording{
                    fmt::format("VDD-VO is {:.2f} V, beyond the absolute ratings of -0.3 to 10 V: the module "
                                "may be damaged",
                                volts),
                    fmt::format("set VO to {:.2f} V",
                                conditions.vdd - module.fluid().drive_at(conditions.celsius).typical)};
            });
        }
    }
};

} // namespace

const Rule rule::supply_range{
    .name = "supply-range",
    .level = Level::Error,
    .traits = trait::whole_module,
    .symptom = "Dead or erratic module",
    .cause = "The supply or the LCD drive is outside the module's ratings.",
    .limit = "VDD is 2.7 to 5.5 V on the Ampire modules, and VDD-VO at most 10 V.",
    .cure = "Supply 5 V or 3.3 V.",
    .make_check = make<SupplyRangeCheck>,
};

} // namespace lcdsim
