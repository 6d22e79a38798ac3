#pragma once

#include "scenarios/replay.hpp"

namespace lcdsim {

/// If all of a report's errors are of timing, tries the other chips, and adds to the help those on which
/// there is none.
void advise_other_chips(const Script& script, Report& report, const Progress& progress);

} // namespace lcdsim
