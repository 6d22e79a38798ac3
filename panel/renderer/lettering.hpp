#pragma once

#include "panel/modules/geometry.hpp"

#include <string_view>
#include <vector>

namespace lcdsim {

struct Segment {
    Vec from;
    Vec to;
};

/// The pen strokes of `text` in silkscreen capitals, centred on `centre`. Other characters leave a gap.
std::vector<Segment> letter(std::string_view text, Vec centre, double height);
double lettered_width(std::string_view text, double height);

} // namespace lcdsim
