#pragma once

#include "panel/modules/module.hpp"

namespace lcdsim {

struct Fact {
    std::string label;
    std::string value;
};

/// What an engineer looks up about a part, ready to print.
std::vector<Fact> datasheet(const Module& module);

} // namespace lcdsim
