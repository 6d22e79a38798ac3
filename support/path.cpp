#include "support/path.hpp"

#include <filesystem>

namespace lcdsim {

namespace fs = std::filesystem;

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
    return fs::is_regular_file(path, error);
}

bool is_same_file(const std::string& a, const std::string& b) {
    std::error_code error;
    return fs::equivalent(a, b, error);
}

} // namespace lcdsim
