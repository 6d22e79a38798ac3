#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct ContrastCheck : Check {
    void on_conditions(const ConditionContext& context) const override {
        const Module& module = context.module;
        const Conditions& conditions = context.conditions;
        const double volts = conditions.drive(module);
        const Drive sheet = module.fluid().drive_at(conditions.celsius);
        if (sheet.volts.contains(volts) || !absolute_drive.contains(volts))
            return;
        const bool low = volts < sheet.typical;
        context.findings.raise(rule::contrast, low ? 0 : 1, context.site, [&] {
            return Wording{
                fmt::format("VDD-VO is {:.2f} V, and at {:g} °C the sheet asks for {:.2f} to {:.2f} V: {}",
                            volts, conditions.celsius, sheet.volts.least, sheet.volts.most,
                            low ? "the text fades" : "unlit dots show too"),
                fmt::format("set VO to {:.2f} V", conditions.vdd - sheet.typical)};
        });
    }
};

} // namespace

const Rule rule::contrast{
    .name = "contrast",
    .level = Level::Warning,
    .traits = trait::whole_module,
    .symptom = "Nothing visible, faint text, or every cell dark",
    .cause = "The LCD drive, VDD-VO, is outside the sheet's range for this temperature.",
    .limit = "4.75 to 5.25 V on the AC-162B's STN glass; `lcdsim modules PART` gives each module's range.",
    .cure = "Adjust VO. On a 3.3 V supply it must be negative.",
    .make_check = make<ContrastCheck>,
};

} // namespace lcdsim
