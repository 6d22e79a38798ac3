#pragma once

#include "panel/modules/module.hpp"
#include "panel/renderer/raster.hpp"

namespace lcdsim {

enum class Framing : std::uint8_t {
    Desk,   ///< The module lying on a surface, with a margin.
    Module, ///< Exactly its outline; the holes are transparent.
    Glass,  ///< Exactly its viewing area.
};

struct PictureOptions {
    Framing framing = Framing::Desk;
    double px_per_mm = 14;

    friend bool operator==(const PictureOptions&, const PictureOptions&) = default;
};

Rect framed_area(const Module& module, Framing framing);
/// Throws InputError if the picture would pass the limit on size.
Canvas canvas_for(const Module& module, const PictureOptions& options);
/// The options that give a picture of this size, trying `preferred` first. None if no framing has its shape.
std::optional<PictureOptions> options_for_size(const Module& module, int width, int height,
                                               const PictureOptions& preferred);

} // namespace lcdsim
