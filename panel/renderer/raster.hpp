#pragma once

#include "panel/renderer/shape.hpp"

namespace lcdsim {

/// Maps millimetres to pixels.
struct Canvas {
    Vec origin; ///< Of pixel (0, 0)'s top-left corner.
    double px_per_mm = 1;
    int width = 0;
    int height = 0;

    Vec centre_of(int x, int y) const { return origin + Vec{x + 0.5, y + 0.5} * (1 / px_per_mm); }
    /// Every pixel that `area` touches.
    PixelBox touching(Rect area) const;
    /// The pixels that lie wholly in `area`.
    PixelBox within(Rect area) const;
};

/// Signed distance to a box with round corners; negative inside.
double distance_to_box(Vec point, Rect area, double radius);

/// Paints `shapes` in linear light over `backdrop`, which shows through their holes. Leaves `hidden`
/// unpainted.
Image rasterise(const Canvas& canvas, const Shapes& backdrop, const Shapes& shapes, PixelBox hidden);

} // namespace lcdsim
