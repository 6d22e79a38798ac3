#pragma once

#include "sources/wiring/candidate.hpp"

namespace lcdsim {

/// The channels that pulse, with those likeliest to be E first.
std::vector<int> likely_enables(const Clues& clues);

/// The best parallel wirings for each likely E, ranked; they need not be convincing.
Candidates search_parallel(const Clues& clues);

} // namespace lcdsim
