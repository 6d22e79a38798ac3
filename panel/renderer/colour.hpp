#pragma once

#include "panel/modules/geometry.hpp"
#include "panel/renderer/image.hpp"

namespace lcdsim {

/// Linear light.
struct Rgb {
    float r = 0;
    float g = 0;
    float b = 0;

    friend bool operator==(Rgb, Rgb) = default;
    friend Rgb operator+(Rgb x, Rgb y) { return {x.r + y.r, x.g + y.g, x.b + y.b}; }
    friend Rgb operator*(Rgb x, Rgb y) { return {x.r * y.r, x.g * y.g, x.b * y.b}; }
    friend Rgb operator*(Rgb x, float factor) { return {x.r * factor, x.g * factor, x.b * factor}; }

    float luminance() const { return 0.2126F * r + 0.7152F * g + 0.0722F * b; }
    Rgb with_luminance(double target) const { return *this * (static_cast<float>(target) / luminance()); }
};

inline Rgb mix(Rgb from, Rgb to, float part) {
    return from * (1 - part) + to * part;
}

Rgb to_linear(Pixel pixel);
/// From 0xRRGGBB.
Rgb srgb(std::uint32_t hex);
Pixel to_pixel(Rgb colour, float alpha = 1);

/// Smooth, repeatable noise from -1 to 1, with features about one unit across.
float value_noise(Vec at);

} // namespace lcdsim
