#pragma once

#include "scenarios/corner_check.hpp"
#include "scenarios/tape.hpp"

#include <vector>

namespace lcdsim {

/// Whether the diagnostic is one of timing, in firmware whose clock was a guess.
bool rests_on_guessed_clock(const Script& script, const Diagnostic& diagnostic);

/// Adds to such a diagnostic's help the fastest clock at which it would not arise: in the run that is on the
/// tape, or in all of `corners` if there are any.
void advise_slower_clock(const Tape& tape, Diagnostic& diagnostic, const std::vector<Corner>& corners = {});

} // namespace lcdsim
