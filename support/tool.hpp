#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace lcdsim {

bool is_installed(const std::string& program);

/// Runs an installed program with no shell, and hands what it prints to `take`, which may throw to stop it.
/// Standard error is included if `with_errors`. Returns its exit status. Throws InputError if it cannot
/// start.
int run_tool(const std::vector<std::string>& words, bool with_errors,
             const std::function<void(std::string_view)>& take);

} // namespace lcdsim
