#include "panel/renderer/framing.hpp"

#include "support/error.hpp"
#include "support/limits.hpp"

#include <cmath>

namespace lcdsim {
namespace {

Vec pixel_size(const Module& module, const PictureOptions& options) {
    const Vec exact = framed_area(module, options.framing).size * options.px_per_mm;
    return {std::max(1.0, std::round(exact.x)), std::max(1.0, std::round(exact.y))};
}

} // namespace

Rect framed_area(const Module& module, Framing framing) {
    return framing == Framing::Glass ? module.viewing_area()
                                     : module.outline().grown(framing == Framing::Desk ? 5 : 0);
}

Canvas canvas_for(const Module& module, const PictureOptions& options) {
    const Vec size = pixel_size(module, options);
    if (size.x * size.y > limits::picture_pixels) {
        refuse("a picture of {} x {} pixels is over the limit of {} million; lower --px-per-mm", size.x,
               size.y, limits::picture_pixels / 1'000'000);
    }
    return {framed_area(module, options.framing).corner, options.px_per_mm, static_cast<int>(size.x),
            static_cast<int>(size.y)};
}

std::optional<PictureOptions> options_for_size(const Module& module, int width, int height,
                                               const PictureOptions& preferred) {
    const Vec wanted{1.0 * width, 1.0 * height};
    if (pixel_size(module, preferred) == wanted)
        return preferred;
    // The roundest scale that fits is the likeliest to be the one that was typed.
    for (const double step : {1.0, 0.1, 0.01, 1e-6}) {
        for (const Framing framing : {Framing::Module, Framing::Desk, Framing::Glass}) {
            const PictureOptions options{
                framing,
                std::max(step, std::round(width / framed_area(module, framing).size.x / step) * step)};
            if (pixel_size(module, options) == wanted)
                return options;
        }
    }
    return std::nullopt;
}

} // namespace lcdsim
