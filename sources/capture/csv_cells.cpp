#include "sources/capture/csv_cells.hpp"

#include <charconv>

namespace lcdsim {

void split_cells(std::string_view line, char delimiter, Words& cells) {
    cells.clear();
    for (std::size_t at = 0; at <= line.size(); ++at) {
        const std::size_t start = at;
        for (bool quoted = false; at < line.size() && (quoted || line[at] != delimiter); ++at)
            quoted ^= line[at] == '"';
        std::string_view cell = line.substr(start, at - start);
        if (cell.size() != 1 || is_space(cell[0])) {
            cell = trim(cell);
            if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
                cell = trim(cell.substr(1, cell.size() - 2));
        }
        cells.push_back(cell);
    }
    while (!cells.empty() && cells.back().empty())
        cells.pop_back();
}

bool is_comment_or_blank(std::string_view line) {
    if (!line.empty() && is_digit(line[0]))
        return false;
    // What a spreadsheet leaves in a cell that it could not compute.
    for (const std::string_view error : {"#VALUE!", "#REF!", "#N/A", "#DIV/0!", "#NUM!", "#NAME?"}) {
        if (line.starts_with(error))
            return false;
    }
    const std::size_t first = line.find_first_not_of(" \"");
    if (first == std::string_view::npos || line.find_first_not_of(" \t,;|\"\x1A") == std::string_view::npos)
        return true;
    // A semicolon is also the delimiter after an empty first cell; a comment has a space after it.
    return line[first] == '#' ||
           (line[first] == ';' &&
            (line.substr(first).starts_with("; ") || line.find(';', first + 1) == std::string_view::npos));
}

std::optional<CellValue> read_cell(std::string_view cell, int radix) {
    if (cell.size() == 1 && is_digit(cell[0]))
        return CellValue{static_cast<std::uint64_t>(cell[0] - '0')};
    std::string lower = lower_case(cell);
    if (!lower.empty() && (lower.find_first_not_of('x') == std::string::npos ||
                           lower.find_first_not_of('z') == std::string::npos))
        return CellValue{lower[0] == 'x' ? ~std::uint64_t{0} : 0, false};
    if (lower == "true" || lower == "high" || lower == "false" || lower == "low")
        return CellValue{lower == "true" || lower == "high" ? 1U : 0U};
    if (const std::size_t point = lower.find_first_of(".,");
        point != std::string::npos && lower.find_first_not_of('0', point + 1) == std::string::npos)
        lower.resize(point);
    const std::size_t prefix = radix != 10 ? (lower.starts_with(radix == 16 ? "0x" : "0b") ? 2 : 0)
                               : lower.starts_with("0x") || lower.starts_with("0b") ? 2
                               : lower.starts_with('h') || lower.starts_with('b')   ? 1
                                                                                    : 0;
    const int base = prefix == 0 ? radix : lower[prefix - 1] == 'b' ? 2 : 16;
    std::uint64_t value = 0;
    const auto [end, status] =
        std::from_chars(lower.data() + prefix, lower.data() + lower.size(), value, base);
    return status == std::errc{} && end == lower.data() + lower.size() ? std::optional{CellValue{value}}
                                                                       : std::nullopt;
}

} // namespace lcdsim
