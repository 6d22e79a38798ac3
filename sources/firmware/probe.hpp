#pragma once

#include "sources/firmware/firmware_plan.hpp"

namespace lcdsim {

/// Runs the firmware with no module attached, and completes the plan's wiring from what its ports do. Returns
/// whether that has given the module's size too. Throws InputError if it shows no LCD.
bool probe_firmware(FirmwarePlan& plan, const Setup& setup, const Progress& progress);

/// Runs it on a module, for the addresses that it writes: a driver that reads them back needs true answers.
void size_module_by_run(FirmwarePlan& plan, const Setup& setup, const Progress& progress);

bool is_keypad_shield(const Wiring& wiring, const Target& target);

} // namespace lcdsim
