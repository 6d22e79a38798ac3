#pragma once

#include "panel/modules/module.hpp"

namespace lcdsim {

inline constexpr std::string_view default_module = "AC-162BYILY";

std::vector<Family> built_in_families();

bool is_module_file(std::string_view name);

/// A part number, a family, a size or the path of a .toml file. Throws InputError.
Module load_module(std::string_view name);

} // namespace lcdsim
