#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace lcdsim::benchmark {

using Work = std::function<void()>;

/// The median wall time of each piece of work, in seconds. They take turns, so that they share the machine's
/// moods.
std::vector<double> race(int rounds, const std::vector<Work>& contestants);

/// Runs a program with its output discarded, and returns its peak memory in MiB. Throws if it fails, unless
/// `may_fail`.
double spawn(const std::vector<std::string>& words, bool may_fail = false);

/// One line of the table. The ratio is `ours` over `theirs`, or the inverse if it is a speed.
void report(const std::string& work, double ours, const std::string& peer, double theirs, bool as_speed,
            double target);
void report(const std::string& work, const std::string& result);
std::string as_time(double seconds);

/// The byte at `index` of the traffic that every contestant gets, with RS in bit 8: rows of text, each after
/// its address.
unsigned traffic_byte(std::size_t index);
void simavr_hd44780(std::size_t bytes);
void bare_simavr(const std::string& elf, std::uint64_t cycles);

void bus();
void firmware();
void captures();
void start_up();
void pictures();
void idle_time();
void debugger();

} // namespace lcdsim::benchmark
