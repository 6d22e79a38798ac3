#pragma once

#include "sources/capture/capture_plan.hpp"

namespace lcdsim {

/// For a file that does not say what its times count: gives the plan a unit from `pace`, the usual time
/// between characters under the file's first guess, or else has it ignore timing. Says so if a simulation's
/// bench is scaled down.
void settle_time_base(CapturePlan& plan, const Setup& setup, Time pace);

} // namespace lcdsim
