#pragma once

#include "sources/firmware/firmware_plan.hpp"

namespace lcdsim {

/// Runs the firmware with no module attached and finds the wiring from what its ports do. Pins that `given`
/// has are kept. Throws InputError if it shows no LCD.
Wiring probe_wiring(const FirmwarePlan& plan, const Wiring& given, const Setup& setup,
                    const Progress& progress);

} // namespace lcdsim
