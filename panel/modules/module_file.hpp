#pragma once

#include "panel/modules/module.hpp"

namespace lcdsim {

struct BuiltInModule {
    std::string_view name;
    std::string_view text;
};
std::span<const BuiltInModule> built_in_modules();

/// Reads and validates a module file's text (docs/modules.md). `path` is for messages.
Family parse_family(std::string_view text, const std::string& path);

} // namespace lcdsim
