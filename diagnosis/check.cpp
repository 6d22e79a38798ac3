#include "diagnosis/check.hpp"

namespace lcdsim {

void raise_shortfall(const Rule& rule, const Shortfall& shortfall, Findings& findings,
                     std::string_view measurement, std::string_view cure) {
    findings.raise(rule, 0, shortfall.site, [&] {
        return Wording{fmt::format(fmt::runtime(measurement),
                                   format_beside(shortfall.measured, shortfall.required),
                                   format_beside(shortfall.required, shortfall.measured)),
                       fmt::format(fmt::runtime(cure), format_duration(shortfall.required))};
    });
}

} // namespace lcdsim
