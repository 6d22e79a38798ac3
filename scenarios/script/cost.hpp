#pragma once

#include "scenarios/script/script.hpp"

namespace lcdsim {

/// Refuses, before anything runs, statements that would pass the limits on work or simulated time.
void check_cost(const Script& script, const std::vector<Statement>& statements);

} // namespace lcdsim
