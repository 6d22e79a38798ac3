#pragma once

#include "scenarios/script/scanner.hpp"
#include "scenarios/script/script.hpp"

namespace lcdsim {

/// What follows `expect` or `wait until`.
action::Claim parse_claim(Scanner& scanner, const Hardware& hardware);

int parse_row(Scanner& scanner, const Layout& layout);

} // namespace lcdsim
