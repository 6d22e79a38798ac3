#pragma once

#include "panel/optics/display.hpp"
#include "panel/renderer/framing.hpp"

namespace lcdsim {

/// A flat drawing whose units are millimetres, with a named group for each part of the module.
std::string to_svg(const Display& display, const Activations& activations, Framing framing);

} // namespace lcdsim
