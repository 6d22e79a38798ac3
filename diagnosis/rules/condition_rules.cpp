#include "diagnosis/rules/condition_rules.hpp"

#include <fmt/core.h>

namespace lcdsim {
namespace {

// Sections 4 and 5 of the Ampire sheets.
constexpr Range absolute_drive{-0.3, 10};
constexpr double least_high_level = 0.7;
constexpr double most_above_vdd = 0.3;

void check_drive(const Module& module, const Conditions& conditions, Site site, Findings& findings) {
    const double volts = conditions.drive(module);
    const Drive sheet = module.fluid().drive_at(conditions.celsius);
    if (sheet.volts.contains(volts))
        return;
    const std::string cure = fmt::format("set VO to {:.2f} V", conditions.vdd - sheet.typical);
    if (!absolute_drive.contains(volts)) {
        findings.raise(Rule::SupplyRange, 1, site, [&] {
            return Wording{fmt::format("VDD-VO is {:.2f} V, beyond the absolute ratings of -0.3 to 10 V: the "
                                       "module may be damaged",
                                       volts),
                           cure};
        });
        return;
    }
    const bool low = volts < sheet.typical;
    findings.raise(Rule::Contrast, low ? 0 : 1, site, [&] {
        return Wording{
            fmt::format("VDD-VO is {:.2f} V, and at {:g} °C the sheet asks for {:.2f} to {:.2f} V: {}", volts,
                        conditions.celsius, sheet.volts.least, sheet.volts.most,
                        low ? "the text fades" : "unlit dots show too"),
            cure};
    });
}

} // namespace

void check_conditions(const Module& module, const Conditions& conditions, Site site, Findings& findings) {
    if (!conditions.powered)
        return;
    if (!module.vdd.contains(conditions.vdd)) {
        findings.raise(Rule::SupplyRange, 0, site, [&] {
            return Wording{
                fmt::format(
                    "VDD is {:g} V, and the module is rated for {:g} to {:g} V: a real one may not run",
                    conditions.vdd, module.vdd.least, module.vdd.most),
                "supply 5 V or 3.3 V"};
        });
    }
    check_drive(module, conditions, site, findings);
    const Range high_level{least_high_level * conditions.vdd, conditions.vdd + most_above_vdd};
    if (conditions.logic && !high_level.contains(*conditions.logic)) {
        findings.raise(Rule::LogicLevel, 0, site, [&] {
            return Wording{fmt::format("the host's high level is {:g} V, and at VDD = {:g} V the inputs need "
                                       "{:.2f} to {:.2f} V: {}",
                                       *conditions.logic, conditions.vdd, high_level.least, high_level.most,
                                       *conditions.logic < conditions.vdd ? "ones may be read as zeros"
                                                                          : "the inputs may be damaged"),
                           "add a level shifter, or run the host and the module from one supply"};
        });
    }
    if (const Range rated = module.operating_celsius(); !rated.contains(conditions.celsius)) {
        findings.raise(Rule::TemperatureRange, 0, site, [&] {
            return Wording{
                fmt::format("it is {:g} °C, and the {} is rated for {:g} to {:g} °C: real glass may be {}",
                            conditions.celsius, module.part_number, rated.least, rated.most,
                            conditions.celsius < rated.least ? "too slow to read" : "washed out"),
                module.variant.extended_temperature
                    ? "keep the module within its range"
                    : "use an extended-temperature part (-H), rated for -20 to 70 °C"};
        });
    }
}

} // namespace lcdsim
