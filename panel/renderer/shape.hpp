#pragma once

#include "panel/renderer/colour.hpp"

namespace lcdsim {

/// How a surface takes the light, which comes from the upper left.
struct Finish {
    Rgb colour;
    float opacity = 1;
    float blur = 0;  ///< Width of the soft edge, mm.
    float bevel = 0; ///< Width of the rounded edge, mm; negative for a hollow.
    float gloss = 0;
    float grain = 0;
    float sheen = 0; ///< How much brighter the top left is than the bottom right.
};

/// One item of a module's artwork. PNG and SVG are both made from these.
struct Shape {
    enum class Form : std::uint8_t {
        Box,  ///< `area`, with corners of `radius`.
        Line, ///< From `area.corner` to `area.end()`, `radius` to either side.
    };
    enum class Role : std::uint8_t {
        Part,    ///< Belongs in a drawing.
        Hole,    ///< Cuts through all that is under it.
        Texture, ///< Light, shade and traces: in pictures only.
    };

    Form form = Form::Box;
    Role role = Role::Part;
    Rect area;
    double radius = 0;
    Finish finish;
    const char* group = ""; ///< Names the SVG layer.
};

using Shapes = std::vector<Shape>;

} // namespace lcdsim
