#pragma once

#include "panel/renderer/image.hpp"

#include <string>

namespace lcdsim {

void write_png(const std::string& path, const Image& image);
Image read_png(const std::string& path);

} // namespace lcdsim
