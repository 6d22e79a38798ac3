#pragma once

#include "frontend/arguments.hpp"
#include "frontend/reports/junit_report.hpp"
#include "support/error.hpp"

namespace lcdsim {

/// What a command made of one input.
struct InputResult {
    bool passed = false;
    std::string output; ///< Text or JSON, as the arguments ask.
};

/// Runs one input, and adds it to the JUnit report as `suite`. Throws InputError.
using InputCommand =
    std::function<InputResult(const std::string& path, JunitReport& junit, const std::string& suite)>;

/// Applies `command` to each input that the arguments name, prints the results, and returns the worst exit
/// status.
int run_batch(const Arguments& arguments, const InputCommand& command);

/// An output would replace an input. That ends the whole batch.
struct OutputClash : InputError {
    using InputError::InputError;
};

/// Refuses, before any work is done, an output that cannot be written or would replace an input.
void check_outputs(const Arguments& arguments, const std::vector<std::string>& inputs);

/// After a failure, leaves nothing at `path` that says the run passed. A file that is no report of ours is
/// left alone.
void report_unusable(const std::string& path, std::string_view message) noexcept;

} // namespace lcdsim
