#pragma once

#include "panel/renderer/image.hpp"

namespace lcdsim {

struct ImageDifference {
    std::size_t pixels = 0; ///< Those that differ by more than the tolerance.
    int worst = 0;          ///< Out of 255, in any channel.
    Image picture;          ///< The actual picture, paled, with those pixels in red.
};

/// The two have the same size. `tolerance` is a fraction of full scale.
ImageDifference compare_images(const Image& expected, const Image& actual, double tolerance);

} // namespace lcdsim
