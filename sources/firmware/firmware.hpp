#pragma once

#include "sources/source.hpp"

namespace lcdsim {

/// Loads an AVR image and finds its wiring, running it for a while if need be. Throws InputError, also
/// in a build without simavr.
std::shared_ptr<const SourcePlan> plan_firmware(const std::string& path, const Setup& setup,
                                                const Progress& progress);

} // namespace lcdsim
