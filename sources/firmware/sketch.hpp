#pragma once

#include "sources/firmware/image.hpp"
#include "sources/source.hpp"

#include <string>
#include <vector>

namespace lcdsim {

struct BuiltSketch {
    FirmwareImage image;
    std::string board;              ///< That it was built for.
    std::vector<std::string> files; ///< The sketch's own sources.
};

/// Builds an Arduino sketch with arduino-cli or arduino-builder, in a folder of its own. Throws InputError
/// with the compiler's errors, or with what to install.
BuiltSketch build_sketch(const std::string& path, const Setup& setup, const Progress& progress);

} // namespace lcdsim
