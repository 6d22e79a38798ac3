#pragma once

#include "scenarios/script/scanner.hpp"
#include "scenarios/script/script.hpp"

#include <string>

namespace lcdsim {

/// What follows `press`, `turn` and `send`.
action::Press parse_press(Scanner& scanner);
action::Turn parse_turn(Scanner& scanner);
action::Send parse_send(Scanner& scanner);

/// A part's name, which is in quotes if it is "#" or the like.
std::string parse_part_name(Scanner& scanner);

} // namespace lcdsim
