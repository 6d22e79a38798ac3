#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace lcdsim {

using Words = std::vector<std::string_view>;

inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
inline bool is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}
inline bool is_space(char c) {
    return static_cast<unsigned char>(c) <= ' ';
}

std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
std::string_view trim(std::string_view text);
Words split(std::string_view text, char separator);
/// The pieces between runs of white space.
Words split_words(std::string_view text);

template <typename Range>
std::string join(const Range& pieces, std::string_view separator) {
    std::string result;
    bool first = true;
    for (const auto& piece : pieces) {
        if (!first)
            result += separator;
        result += piece;
        first = false;
    }
    return result;
}

/// The `name` of each row of a table.
template <typename Table>
Words names_of(const Table& table) {
    Words names;
    names.reserve(table.size());
    for (const auto& row : table)
        names.emplace_back(row.name);
    return names;
}

/// "did you mean 'print'?" for a near miss, and otherwise the choices.
std::string suggest(std::string_view wrong, const Words& choices);

/// Text that is safe on a terminal and in XML: controls but for the newline, and bad UTF-8, become \xNN.
std::string printable(std::string_view text);
/// In quotes, on one line, and cut short if it is long.
std::string in_quotes(std::string_view text);
/// As it must be typed in a shell.
std::string shell_word(std::string_view text);
std::string xml_escape(std::string_view text);
/// "1 write", "2 writes".
std::string counted(unsigned long long count, std::string_view noun);

} // namespace lcdsim
