#pragma once

#include "sources/wiring/find_wiring.hpp"

namespace lcdsim {

/// Looks for another E on the bus that was found. That is the lower half of a 40x4, which is then wired to
/// E2; or a second display, which makes the result a choice.
void consider_second_enable(SearchResult& result, const Clues& clues, const Setup& setup);

} // namespace lcdsim
