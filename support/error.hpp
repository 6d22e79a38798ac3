#pragma once

#include <fmt/core.h>
#include <stdexcept>
#include <string>

namespace lcdsim {

/// Input or arguments that cannot be used. The message is for the user; programs exit with status 2.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

template <typename... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
    throw InputError(fmt::format(message, std::forward<Arguments>(arguments)...));
}

/// Runs `action`, putting `place` in front of any InputError.
template <typename Action>
auto at_place(std::string_view place, const Action& action) {
    try {
        return action();
    } catch (const InputError& error) {
        refuse("{}: {}", place, error.what());
    }
}

} // namespace lcdsim
