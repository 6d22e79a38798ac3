#pragma once

#include <compare>
#include <cstdint>
#include <string>

namespace lcdsim {

/// An instant or a duration, in whole nanoseconds.
struct Time {
    std::int64_t ns = 0;

    friend constexpr auto operator<=>(Time, Time) = default;
    friend constexpr Time operator+(Time a, Time b) { return {a.ns + b.ns}; }
    friend constexpr Time operator-(Time a, Time b) { return {a.ns - b.ns}; }
    friend constexpr Time operator*(Time a, std::int64_t factor) { return {a.ns * factor}; }
    friend constexpr Time operator/(Time a, std::int64_t divisor) { return {a.ns / divisor}; }
    constexpr Time operator-() const { return {-ns}; }
    constexpr Time& operator+=(Time other) { return *this = *this + other; }
    constexpr double seconds() const { return static_cast<double>(ns) * 1e-9; }
};

constexpr Time operator""_ns(unsigned long long count) {
    return {static_cast<std::int64_t>(count)};
}
constexpr Time operator""_us(unsigned long long count) {
    return 1000_ns * static_cast<std::int64_t>(count);
}
constexpr Time operator""_ms(unsigned long long count) {
    return 1000_us * static_cast<std::int64_t>(count);
}
constexpr Time operator""_s(unsigned long long count) {
    return 1000_ms * static_cast<std::int64_t>(count);
}

/// No run passes this (366 days), so sums of a few times, `never` included, cannot overflow.
inline constexpr Time longest_run = 86400_s * 366;
inline constexpr Time never = longest_run * 8;
inline constexpr Time long_ago = -never;

/// Whole periods of a clock of up to 1 GHz that fit in `span`.
constexpr std::int64_t periods_in(Time span, std::int64_t hertz) {
    return span.ns / (1_s).ns * hertz + span.ns % (1_s).ns * hertz / (1_s).ns;
}

/// The first whole nanosecond at which `periods` have passed.
constexpr Time span_of(std::int64_t periods, std::int64_t hertz) {
    return 1_s * (periods / hertz) + Time{(periods % hertz * (1_s).ns + hertz - 1) / hertz};
}

/// Three significant digits, or more: "2.17 ms".
std::string format_duration(Time duration, int digits = 3);
/// Enough digits to tell `duration` from `other`.
std::string format_beside(Time duration, Time other);
/// Rounded up to two digits, for advice: "2.2 ms".
std::string format_at_least(Time duration);
/// Exact, in milliseconds: "61.234500 ms".
std::string format_instant(Time instant);
std::string format_frequency(std::int64_t hertz);

} // namespace lcdsim
