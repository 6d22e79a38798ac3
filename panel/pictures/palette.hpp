#pragma once

#include "panel/renderer/image.hpp"

#include <unordered_map>

namespace lcdsim {

/// Up to 256 colours chosen by median cut. giflib's own quantiser keeps five bits a channel, which bands the
/// glass.
class Palette {
public:
    explicit Palette(std::vector<Pixel> samples);

    const std::vector<Pixel>& colours() const { return colours_; }
    std::uint8_t nearest(Pixel pixel);

private:
    std::vector<Pixel> colours_;
    std::unordered_map<std::uint32_t, std::uint8_t> known_;
};

} // namespace lcdsim
