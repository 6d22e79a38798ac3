#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct LogicLevelCheck : Check {
    // Sections 4 and 5 of the Ampire sheets.
    static constexpr double least_high_level = 0.7;
    static constexpr double most_above_vdd = 0.3;

    void on_conditions(const ConditionContext& context) const override {
        const Conditions& conditions = context.conditions;
        const Range high_level{least_high_level * conditions.vdd, conditions.vdd + most_above_vdd};
        if (conditions.logic && !high_level.contains(*conditions.logic)) {
            context.findings.raise(rule::logic_level, 0, context.site, [&] {
                return Wording{
                    fmt::format("the host's high level is {:g} V, and at VDD = {:g} V the inputs need "
                                "{:.2f} to {:.2f} V: {}",
                                *conditions.logic, conditions.vdd, high_level.least, high_level.most,
                                *conditions.logic < conditions.vdd ? "ones may be read as zeros"
                                                                   : "the inputs may be damaged"),
                    "add a level shifter, or run the host and the module from one supply"};
            });
        }
    }
};

} // namespace

const Rule rule::logic_level{
    .name = "logic-level",
    .level = Level::Warning,
    .traits = trait::whole_module,
    .symptom = "Unreliable with a 3.3 V MCU on a 5 V module",
    .cause = "The host's high level, given with `--logic`, does not suit the module's inputs.",
    .limit = "VIH is 0.7 VDD to VDD on the Ampire sheets, and never above VDD + 0.3 V.",
    .cure = "Add a level shifter, or run both from one supply.",
    .make_check = make<LogicLevelCheck>,
};

} // namespace lcdsim
