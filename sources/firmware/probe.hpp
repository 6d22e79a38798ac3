#pragma once

#include "sources/firmware/firmware_plan.hpp"

namespace lcdsim {

/// Runs the firmware with no module attached, and completes the plan's wiring and module from what its ports
/// do. Throws InputError if it shows no LCD.
void probe_firmware(FirmwarePlan& plan, const Setup& setup, const Progress& progress);

} // namespace lcdsim
