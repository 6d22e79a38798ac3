#include "core/time.hpp"

#include <cstdlib>
#include <fmt/core.h>

namespace lcdsim {

std::string format_duration(Time duration, int digits) {
    const Time size{std::abs(duration.ns)};
    if (size < 1_us)
        return fmt::format("{} ns", duration.ns);
    const Time unit = size < 1_ms ? 1_us : size < 1_s ? 1_ms : 1_s;
    const int whole_digits = size < unit * 10 ? 1 : size < unit * 100 ? 2 : 3;
    return fmt::format("{:.{}f} {}", duration.seconds() / unit.seconds(),
                       digits > whole_digits ? digits - whole_digits : 0,
                       unit == 1_us   ? "µs"
                       : unit == 1_ms ? "ms"
                                      : "s");
}

std::string format_beside(Time duration, Time other) {
    int digits = 3;
    while (digits < 9 && duration != other &&
           format_duration(duration, digits) == format_duration(other, digits))
        ++digits;
    return format_duration(duration, digits);
}

std::string format_at_least(Time duration) {
    std::int64_t step = 1;
    while (duration.ns / step >= 100)
        step *= 10;
    return format_duration(Time{(duration.ns + step - 1) / step * step}, 2);
}

std::string format_instant(Time instant) {
    const std::int64_t size = std::abs(instant.ns);
    return fmt::format("{}{}.{:06} ms", instant.ns < 0 ? "-" : "", size / 1'000'000, size % 1'000'000);
}

std::string format_frequency(std::int64_t hertz) {
    const auto value = static_cast<double>(hertz);
    return hertz < 1'000'000 ? fmt::format("{:.4g} kHz", value / 1e3)
                             : fmt::format("{:.6g} MHz", value / 1e6);
}

} // namespace lcdsim
