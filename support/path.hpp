#pragma once

#include <string>

namespace lcdsim {

/// `path` as a file beside `neighbour` would mean it.
std::string path_beside(const std::string& neighbour, std::string_view path);
/// The reverse: how the file at `writer` should name `target`.
std::string path_from(const std::string& writer, const std::string& target);
std::string absolute_path(const std::string& path);
std::string file_name(std::string_view path);
bool is_regular_file(const std::string& path);
bool is_same_file(const std::string& a, const std::string& b);

} // namespace lcdsim
