// Works out a CSV capture's dialect from its first lines, and reads its cells.
#pragma once

#include "core/time.hpp"
#include "support/text.hpp"

#include <optional>
#include <span>

namespace lcdsim {

struct CsvColumn {
    std::string name;
    std::size_t field;
    int bits; ///< More than one for a bus written as a number.
};

struct CsvLayout {
    enum class Clock : std::uint8_t { RowCount, SampleNumber, Number, Iso8601 };

    char delimiter = ',';
    std::size_t first_row = 0; ///< Index of the first line of samples.
    std::size_t field_count = 0;
    Clock clock = Clock::RowCount;
    std::size_t time_field = 0;
    int time_exponent = 9; ///< From the column's unit to nanoseconds.
    std::optional<double> rate;
    std::vector<CsvColumn> columns;

    /// For Clock::Number and Clock::Iso8601.
    std::optional<Time> read_time(std::string_view cell) const;
};

/// Throws InputError with no file name.
CsvLayout find_csv_layout(std::span<const std::string> lines);

/// Trimmed, without quotes, and without the empty cells that spreadsheets add at the end.
void split_cells(std::string_view line, char delimiter, Words& cells);
bool is_comment_or_blank(std::string_view line);

struct CellValue {
    std::uint64_t level = 0;
    bool driven = true;
};
std::optional<CellValue> read_cell(std::string_view cell);

/// The largest period of which all `intervals` are multiples, give or take their rounding to nanoseconds.
Time common_period(std::vector<Time> intervals);

} // namespace lcdsim
