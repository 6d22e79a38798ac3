#pragma once

#include "diagnosis/findings.hpp"
#include "panel/optics/conditions.hpp"

namespace lcdsim {

/// supply-range, contrast, logic-level and temperature-range.
void check_conditions(const Module& module, const Conditions& conditions, Site site, Findings& findings);

} // namespace lcdsim
