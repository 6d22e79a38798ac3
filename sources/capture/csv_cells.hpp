#pragma once

#include "support/text.hpp"

#include <cstdint>
#include <optional>

namespace lcdsim {

/// Trimmed, without quotes, and without the empty cells that spreadsheets add at the end.
void split_cells(std::string_view line, char delimiter, Words& cells);
bool is_comment_or_blank(std::string_view line);

struct CellValue {
    std::uint64_t level = 0;
    bool driven = true;
};
/// In a decimal column, a prefix may give another radix.
std::optional<CellValue> read_cell(std::string_view cell, int radix = 10);

} // namespace lcdsim
