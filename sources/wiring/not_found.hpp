// The words for a search that does not end in one wiring.
#pragma once

#include "sources/wiring/candidate.hpp"

namespace lcdsim {

/// Each way is its options, and what its traffic shows.
std::string describe_choice(const std::vector<std::pair<std::string, Verdict>>& ways);
/// What was seen and what is missing. It offers no wiring: `tried` are all unconvincing.
std::string describe_not_found(const Clues& clues, const Candidates& tried);

} // namespace lcdsim
