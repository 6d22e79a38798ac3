#pragma once

#include "diagnosis/report.hpp"

namespace lcdsim {

/// Compares a run from a warm start with the cold one. If the screens differ, that is the cause of whatever
/// else the warm run found, and its diagnostics are replaced.
void judge_restart(const Report& cold, Report& warm, Start start, const RuleLevels& levels,
                   Site first_traffic, const Places& places);

} // namespace lcdsim
