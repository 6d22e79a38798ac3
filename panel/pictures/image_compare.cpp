#include "panel/pictures/image_compare.hpp"

#include <algorithm>
#include <cstdlib>

namespace lcdsim {

ImageDifference compare_images(const Image& expected, const Image& actual, double tolerance) {
    ImageDifference result{0, 0, Image(actual.width, actual.height)};
    for (std::size_t at = 0; at < actual.pixels.size(); ++at) {
        const Pixel want = expected.pixels[at];
        const Pixel got = actual.pixels[at];
        // Colour counts by its opacity: optimisers rewrite what is under transparent pixels.
        const auto apart = [&](std::uint8_t Pixel::*channel) {
            return std::abs(want.*channel * want.a - got.*channel * got.a) / 255;
        };
        const int difference =
            std::max({apart(&Pixel::r), apart(&Pixel::g), apart(&Pixel::b), std::abs(want.a - got.a)});
        const bool differs = difference > tolerance * 255;
        result.worst = std::max(result.worst, difference);
        result.pixels += differs ? 1 : 0;
        const auto pale = static_cast<std::uint8_t>(170 + got.g / 3);
        result.picture.pixels[at] = differs ? Pixel{230, 0, 40, 255} : Pixel{pale, pale, pale, 255};
    }
    return result;
}

} // namespace lcdsim
