// Works out a CSV capture's dialect from its first lines.
#pragma once

#include "core/time.hpp"
#include "sources/capture/csv_cells.hpp"

#include <optional>
#include <span>

namespace lcdsim {

struct CsvColumn {
    std::string name;
    std::size_t field;
    int bits; ///< More than one for a bus written as a number.
    int radix = 10;
    int lowest_bit = 0;   ///< As its heading numbers it.
    bool is_idle = false; ///< It may be a bus, but has only been 0 or 1 so far.
};

struct CsvLayout {
    enum class Clock : std::uint8_t { RowCount, SampleNumber, Number, Iso8601 };

    char delimiter = ',';
    std::size_t first_row = 0; ///< Index of the first line of samples.
    std::size_t field_count = 0;
    Clock clock = Clock::RowCount;
    std::size_t time_field = 0;
    int time_exponent = 9; ///< From the column's unit to nanoseconds.
    bool has_time_unit = true;
    std::optional<double> rate;
    std::vector<CsvColumn> columns;

    /// For Clock::Number and Clock::Iso8601.
    std::optional<Time> read_time(std::string_view cell) const;
};

/// `unit`, in nanoseconds, overrides the time column's. Throws InputError with no file name.
CsvLayout find_csv_layout(std::span<const std::string> lines, std::optional<double> unit);

/// The largest period of which all `intervals` are multiples, give or take their rounding to nanoseconds.
Time common_period(std::vector<Time> intervals);

} // namespace lcdsim
