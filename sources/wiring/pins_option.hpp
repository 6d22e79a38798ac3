#pragma once

#include "sources/wiring/wiring.hpp"

#include <functional>

namespace lcdsim {

/// Reads a --pins value. `resolve` turns a signal's name into indices: one, or a vector's from bit 0 up.
Wiring parse_pins(std::string_view text, const std::function<std::vector<int>(std::string_view)>& resolve);

/// A `resolve` for named signals. It accepts the end of a scoped name, and any letter case.
std::vector<int> find_signal(const std::vector<std::string>& names, std::string_view wanted);

/// "a, b, c", cut short if there are very many.
std::string list_signals(const std::vector<std::string>& names);

} // namespace lcdsim
