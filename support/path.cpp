#include "support/path.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <filesystem>

namespace lcdsim {

namespace fs = std::filesystem;

namespace {

std::string spool_standard_input() {
    std::FILE* const spool = std::tmpfile(); // Open for as long as the process runs.
    bool sound = spool != nullptr;
    std::array<char, 1 << 16> buffer{};
    for (std::uint64_t total = 0;
         const std::size_t size = sound ? std::fread(buffer.data(), 1, buffer.size(), stdin) : 0;) {
        if ((total += size) > limits::unpacked_bytes)
            refuse("{}: longer than the limit of {} GiB", standard_input, limits::unpacked_bytes >> 30);
        sound = std::fwrite(buffer.data(), 1, size, spool) == size;
    }
    if (!sound || std::ferror(stdin) != 0 || std::fflush(spool) != 0)
        refuse("{}: cannot copy it to a temporary file: {}", standard_input, std::strerror(errno));
    return fmt::format("/proc/self/fd/{}", fileno(spool));
}

} // namespace

std::string path_to_open(const std::string& path) {
    if (path != standard_input)
        return path;
    static const std::string spooled = spool_standard_input();
    return spooled;
}

std::string path_beside(const std::string& neighbour, std::string_view path) {
    return (path.starts_with('/') ? "" : neighbour.substr(0, neighbour.rfind('/') + 1)) + std::string(path);
}

std::string path_from(const std::string& writer, const std::string& target) {
    std::error_code error;
    const fs::path relative =
        fs::relative(absolute_path(target), fs::path(absolute_path(writer)).parent_path(), error);
    return error || relative.empty() ? absolute_path(target) : relative.string();
}

std::string absolute_path(const std::string& path) {
    std::error_code error;
    const fs::path absolute = fs::absolute(path, error);
    return error ? path : absolute.lexically_normal().string();
}

std::string file_name(std::string_view path) {
    return std::string(path.substr(path.rfind('/') + 1));
}

bool is_regular_file(const std::string& path) {
    std::error_code error;
    return path == standard_input || fs::is_regular_file(path, error);
}

bool is_folder(const std::string& path) {
    std::error_code error;
    return fs::is_directory(path, error);
}

std::vector<std::string> files_ending(const std::string& folder, std::string_view ending) {
    std::vector<std::string> paths;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        const std::string path = entry->path().string();
        if (lower_case(path).ends_with(ending) && !file_name(path).starts_with('.') && !is_folder(path))
            paths.push_back(path);
    }
    if (error)
        refuse("{}: cannot list it: {}", folder, error.message());
    std::sort(paths.begin(), paths.end());
    return paths;
}

bool is_same_file(const std::string& a, const std::string& b) {
    std::error_code error;
    return fs::equivalent(a, b, error);
}

} // namespace lcdsim
