#pragma once

#include <string>
#include <vector>

namespace lcdsim {

/// The path that stands for standard input.
inline constexpr std::string_view standard_input = "<stdin>";
/// What to open for `path`. Standard input is first copied into a file with no name, so that it can be read
/// twice.
std::string path_to_open(const std::string& path);

/// `path` as a file beside `neighbour` would mean it.
std::string path_beside(const std::string& neighbour, std::string_view path);
/// The reverse: how the file at `writer` should name `target`.
std::string path_from(const std::string& writer, const std::string& target);
std::string absolute_path(const std::string& path);
std::string file_name(std::string_view path);
bool is_regular_file(const std::string& path);
bool is_folder(const std::string& path);
/// The paths of the files in a folder with this ending, in any letter case; sorted. Throws InputError.
std::vector<std::string> files_ending(const std::string& folder, std::string_view ending);
bool is_same_file(const std::string& a, const std::string& b);

} // namespace lcdsim
