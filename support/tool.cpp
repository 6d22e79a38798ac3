#include "support/tool.hpp"

#include "support/error.hpp"
#include "support/path.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace lcdsim {
namespace {

/// Leaves no process and no pipe behind, however it is left.
struct Child {
    pid_t id = 0;
    int output = -1;

    Child() = default;
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child() {
        close(output);
        if (id != 0 && kill(id, SIGKILL) == 0)
            wait();
    }

    int wait() {
        int status = 0;
        while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
        }
        id = 0;
        return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
};

} // namespace

bool is_installed(const std::string& program) {
    const char* const path = std::getenv("PATH");
    const Words folders = split(path != nullptr ? path : "/usr/bin", ':');
    return std::any_of(folders.begin(), folders.end(), [&](std::string_view folder) {
        const std::string file = fmt::format("{}/{}", folder, program);
        return is_regular_file(file) && access(file.c_str(), X_OK) == 0;
    });
}

int run_tool(const std::vector<std::string>& words, bool with_errors,
             const std::function<void(std::string_view)>& take) {
    std::vector<char*> values(words.size() + 1);
    std::transform(words.begin(), words.end(), values.begin(),
                   [](const std::string& word) { return const_cast<char*>(word.c_str()); });
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
        refuse("cannot start {}: {}", words[0], std::strerror(errno));
    Child child;
    child.output = ends[0];
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    with_errors ? posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO)
                : posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t id = 0;
    const int failure = posix_spawnp(&id, values[0], &actions, nullptr, values.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (failure != 0)
        refuse("cannot start {}: {}", words[0], std::strerror(failure));
    child.id = id;

    std::array<char, 1 << 16> buffer{};
    for (ssize_t size = 0; (size = read(child.output, buffer.data(), buffer.size())) != 0;) {
        if (size > 0) {
            take({buffer.data(), static_cast<std::size_t>(size)});
        } else if (errno != EINTR) {
            break;
        }
    }
    return child.wait();
}

} // namespace lcdsim
