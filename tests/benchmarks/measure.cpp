#include "core/time.hpp"
#include "tests/benchmarks/benchmarks.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace lcdsim::benchmark {

std::vector<double> race(int rounds, const std::vector<Work>& contestants) {
    std::vector<std::vector<double>> times(contestants.size());
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t index = 0; index < contestants.size(); ++index) {
            const auto start = std::chrono::steady_clock::now();
            contestants[index]();
            times[index].push_back(
                std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
        }
    }
    std::vector<double> medians;
    for (std::vector<double>& each : times) {
        std::sort(each.begin(), each.end());
        medians.push_back(each[each.size() / 2]);
    }
    return medians;
}

double spawn(const std::vector<std::string>& words, bool may_fail) {
    std::vector<char*> values(words.size() + 1);
    std::transform(words.begin(), words.end(), values.begin(),
                   [](const std::string& word) { return const_cast<char*>(word.c_str()); });
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    const bool started = posix_spawnp(&child, values[0], &actions, nullptr, values.data(), environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    int status = 0;
    rusage usage{};
    if (!started || wait4(child, &status, 0, &usage) < 0 || (status != 0 && !may_fail))
        throw std::runtime_error(words[0] + " failed");
    return static_cast<double>(usage.ru_maxrss) / 1024;
}

std::string as_time(double seconds) {
    return format_duration({std::llround(seconds * 1e9)});
}

void report(const std::string& work, double ours, const std::string& peer, double theirs, bool as_speed) {
    const double ratio = as_speed ? theirs / ours : ours / theirs;
    fmt::print("| {} | {} | {}: {} | {:.3g} x {} |\n", work, as_time(ours), peer, as_time(theirs), ratio,
               as_speed ? "the speed" : "the cost");
    static_cast<void>(std::fflush(stdout));
}

void report(const std::string& work, const std::string& result) {
    fmt::print("| {} | {} | | |\n", work, result);
}

} // namespace lcdsim::benchmark
