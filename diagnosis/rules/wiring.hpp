#pragma once

#include "diagnosis/findings.hpp"
#include "diagnosis/traffic/traffic.hpp"

namespace lcdsim {

/// A way to miswire the module under which `changes`, which are no initialisation as they stand, are one.
std::optional<Wording> find_miswiring(std::span<const PinChange> changes);

} // namespace lcdsim
