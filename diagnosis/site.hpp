#pragma once

#include "core/time.hpp"

namespace lcdsim {

/// A handle for what caused a pin change: a script line, a call stack or a capture. Sources give it meaning.
enum class Origin : std::uint32_t { Unknown };

/// When and from where.
struct Site {
    Time time;
    Origin origin = Origin::Unknown;
};

} // namespace lcdsim
