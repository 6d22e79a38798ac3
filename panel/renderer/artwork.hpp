#pragma once

#include "panel/modules/module.hpp"
#include "panel/renderer/shape.hpp"

namespace lcdsim {

inline constexpr double window_corner_radius = 0.6;

/// The board and all that is on it but the glass, back to front. The outline, bezel, holes and pads
/// follow the module's file; traces, lettering and finishes are those of a typical part.
Shapes module_artwork(const Module& module);

/// A surface that fills `area`, with the module's shadow on it.
Shapes desk_artwork(const Module& module, Rect area);

} // namespace lcdsim
