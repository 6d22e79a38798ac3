#include "panel/renderer/colour.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace lcdsim {
namespace {

constexpr int encode_steps = 8191;

float decode_channel(std::uint8_t code) {
    static const auto table = [] {
        std::array<float, 256> values{};
        for (std::size_t index = 0; index < values.size(); ++index) {
            const double x = static_cast<double>(index) / 255;
            values[index] = static_cast<float>(x <= 0.04045 ? x / 12.92 : std::pow((x + 0.055) / 1.055, 2.4));
        }
        return values;
    }();
    return table[code];
}

std::array<std::uint8_t, encode_steps + 1> make_encode_table() {
    std::array<std::uint8_t, encode_steps + 1> codes{};
    for (std::size_t index = 0; index < codes.size(); ++index) {
        const double x = static_cast<double>(index) / encode_steps;
        codes[index] = static_cast<std::uint8_t>(
            std::lround(255 * (x <= 0.0031308 ? x * 12.92 : 1.055 * std::pow(x, 1 / 2.4) - 0.055)));
    }
    return codes;
}

int quantise(float value, float steps) {
    return (static_cast<int>(std::clamp(value, 0.0F, 1.0F) * steps * 2) + 1) / 2;
}

float lattice(int x, int y) {
    std::uint32_t hash =
        static_cast<std::uint32_t>(x) * 0x9E3779B1U ^ static_cast<std::uint32_t>(y) * 0x85EBCA77U;
    hash = (hash ^ hash >> 15) * 0x2C1B3C6DU;
    hash = (hash ^ hash >> 12) * 0x297A2D39U;
    return static_cast<float>(hash >> 16) / 32768 - 1;
}

} // namespace

Rgb to_linear(Pixel pixel) {
    return {decode_channel(pixel.r), decode_channel(pixel.g), decode_channel(pixel.b)};
}

Rgb srgb(std::uint32_t hex) {
    return to_linear({static_cast<std::uint8_t>(hex >> 16), static_cast<std::uint8_t>(hex >> 8),
                      static_cast<std::uint8_t>(hex)});
}

Pixel to_pixel(Rgb colour, float alpha) {
    static const auto codes = make_encode_table();
    return {codes[quantise(colour.r, encode_steps)], codes[quantise(colour.g, encode_steps)],
            codes[quantise(colour.b, encode_steps)], static_cast<std::uint8_t>(quantise(alpha, 255))};
}

float value_noise(Vec at) {
    const Vec shifted = at + Vec{4096, 4096}; // Positive, so that truncation is the floor.
    const int x = static_cast<int>(shifted.x);
    const int y = static_cast<int>(shifted.y);
    const auto ease = [](double t) { return static_cast<float>(t * t * (3 - 2 * t)); };
    const float across = ease(shifted.x - x);
    const auto along = [&](int row) { return lattice(x, row) * (1 - across) + lattice(x + 1, row) * across; };
    const float down = ease(shifted.y - y);
    return along(y) * (1 - down) + along(y + 1) * down;
}

} // namespace lcdsim
