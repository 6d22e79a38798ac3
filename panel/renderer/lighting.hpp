// The colours of the glass under given light. The sheets give luminances and contrast; hues,
// reflectances and the evenness of each backlight are estimates.
#pragma once

#include "panel/optics/optics.hpp"
#include "panel/renderer/colour.hpp"

namespace lcdsim {

struct Lighting {
    Rgb clear;                 ///< The glass where it passes most light, as exposed in the picture.
    Rgb dark;                  ///< Where it passes least.
    float backlight_share = 0; ///< Of the light that leaves the glass.
    float board_gain = 1;      ///< The exposure of all that only reflects.
    float shadow_depth = 0;
    Vec shadow_offset;

    friend bool operator==(const Lighting&, const Lighting&) = default;
};

Lighting light(const Module& module, const Conditions& conditions);

/// How the backlight varies over the viewing area; about 1 behind the characters.
float backlight_field(const Module& module, Vec point);
/// How reflected light varies over the viewing area, with the bezel's shadow; about 1 behind the characters.
float ambient_field(const Module& module, Vec point);

} // namespace lcdsim
