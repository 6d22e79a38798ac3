#include "sources/capture/csv_layout.hpp"

#include "sources/capture/reader.hpp"
#include "support/error.hpp"
#include "support/quantity.hpp"
#include "support/text_input.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <ctime>

namespace lcdsim {
namespace {

constexpr std::size_t most_fields = 256;

std::optional<Time> read_iso8601(std::string_view text) {
    constexpr std::string_view pattern = "0000-00-00T00:00:00";
    if (text.size() < pattern.size() || text[4] != '-' || text[13] != ':')
        return std::nullopt;
    for (std::size_t at = 0; at < pattern.size(); ++at) {
        if (pattern[at] == '0' && !is_digit(text[at]))
            return std::nullopt;
    }
    const auto pair = [&](std::size_t at) { return (text[at] - '0') * 10 + text[at + 1] - '0'; };
    std::tm date{};
    date.tm_year = pair(0) * 100 + pair(2) - 1900;
    date.tm_mon = pair(5) - 1;
    date.tm_mday = pair(8);
    date.tm_hour = pair(11);
    date.tm_min = pair(14);
    const std::size_t zone = std::min(text.find_first_of("Z+-", 19), text.size());
    std::string seconds(text.substr(17, zone - 17));
    std::replace(seconds.begin(), seconds.end(), ',', '.');
    const std::optional<std::int64_t> nanoseconds = read_scaled(seconds, 9);
    if (!nanoseconds || *nanoseconds > (61_s).ns || date.tm_year < 70 || date.tm_year > 200)
        return std::nullopt;
    return 1_s * timegm(&date) + Time{*nanoseconds};
}

bool is_sample_row(const Words& cells) {
    const CsvLayout numbers{.clock = CsvLayout::Clock::Number, .time_exponent = 0};
    const auto is_value = [&](std::string_view cell) {
        return read_cell(cell) || (!cells[0].empty() && is_digit(cells[0][0]) && read_cell(cell, 16)) ||
               numbers.read_time(cell) || read_iso8601(cell);
    };
    const auto first =
        std::find_if(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); });
    // A row with a spoilt cell or a remark must not pass for a heading, which holds 0 and 1 once at most.
    const auto levels =
        std::count_if(first, cells.end(), [](std::string_view cell) { return cell == "0" || cell == "1"; });
    return cells.end() - first >= 2 && cells.size() <= most_fields &&
           (levels > 2 || std::all_of(first, cells.end(), is_value));
}

/// An analyser's table of decoded bytes has lost the edges.
void refuse_decoded(std::span<const std::string> lines) {
    const std::string heading = lines.empty() ? "" : lower_case(lines[0]);
    const auto has = [&](std::string_view word) { return heading.find(word) != std::string::npos; };
    if ((has("start_time") && has("duration")) || has("packet id") || has("ack/nak") ||
        has("decoded protocol"))
        refuse("this is a table of decoded bytes, which lacks the pins' timing; export the raw channels (SCL "
               "and SDA, or the LCD's pins) as CSV or VCD");
}

void find_first_row(std::span<const std::string> lines, CsvLayout& layout) {
    Words cells;
    for (std::size_t index = 0; index < lines.size(); ++index) {
        if (is_comment_or_blank(lines[index]))
            continue;
        for (const char delimiter : {'\t', ';', ',', '|'}) {
            split_cells(lines[index], delimiter, cells);
            if (!is_sample_row(cells))
                continue;
            layout.delimiter = delimiter;
            layout.first_row = index;
            layout.field_count = cells.size();
            return;
        }
    }
    refuse("no rows of samples were found: this is not VCD, a sigrok session, or CSV with a column for each "
           "channel");
}

/// What follows `label` and its colon in the lines above the samples.
std::optional<std::string> preamble_value(std::span<const std::string> preamble, const Words& labels) {
    for (const std::string& line : preamble) {
        for (const std::string_view label : labels) {
            const std::size_t at = lower_case(line).find(label);
            const std::size_t colon = at == std::string::npos ? at : line.find(':', at);
            if (colon != std::string::npos)
                return line.substr(colon + 1);
        }
    }
    return std::nullopt;
}

struct Headings {
    std::vector<std::string> names;
    std::vector<std::string> below; ///< A row of units or of radixes, in lower case.
};

bool is_row_of_units(const Words& cells) {
    const Words units{"", "-", "s", "ms", "us", "µs", "μs", "ns", "ps", "sec", "v", "bit", "logic", "bool"};
    const auto is_unit = [&](std::string_view cell) {
        const std::string bare = lower_case(
            cell.size() > 1 && (cell[0] == '[' || cell[0] == '(') ? cell.substr(1, cell.size() - 2) : cell);
        return std::count(units.begin(), units.end(), bare) > 0;
    };
    return !cells.empty() &&
           (cells[0].starts_with("Radix") || std::all_of(cells.begin(), cells.end(), is_unit));
}

/// sigrok heads each channel "logic", or nothing, and names them in a comment. A time may come before them,
/// and a trigger after.
void take_names_from_comment(std::span<const std::string> preamble, const CsvLayout& layout,
                             std::vector<std::string>& names, bool has_times) {
    std::string listed = preamble_value(preamble, {"channels ("}).value_or("");
    std::erase(listed, '"');
    std::replace(listed.begin(), listed.end(), layout.delimiter, ',');
    Words cells;
    split_cells(listed, ',', cells);
    const auto is_nameless = [](const std::string& name) {
        return name.empty() || lower_case(name) == "logic";
    };
    auto name = std::find_if(names.begin(), names.end(), is_nameless);
    if (name == names.begin() && name->empty() && has_times && names.size() > cells.size())
        ++name;
    for (auto cell = cells.begin(); cell != cells.end() && name != names.end() && is_nameless(*name); ++cell)
        *name++ = utf8_or_windows_1252(*cell);
}

Headings find_headings(std::span<const std::string> preamble, const CsvLayout& layout) {
    std::vector<Words> rows;
    for (auto line = preamble.rbegin(); line != preamble.rend() && rows.size() < 2; ++line) {
        split_cells(*line, layout.delimiter, rows.emplace_back());
        if (is_comment_or_blank(*line) ||
            (rows.back().size() < 2 && (rows.size() > 1 || !is_row_of_units(rows.back()))))
            rows.pop_back();
    }
    Headings headings{std::vector<std::string>(layout.field_count),
                      std::vector<std::string>(layout.field_count)};
    if (rows.size() == 2 && is_row_of_units(rows[0]) && rows[1].size() == layout.field_count) {
        rows[0].resize(layout.field_count);
        std::transform(rows[0].begin(), rows[0].end(), headings.below.begin(), lower_case);
        rows.erase(rows.begin());
    }
    if (rows.empty() || rows[0].size() < 2)
        return headings;
    if (rows[0].size() != layout.field_count)
        refuse("the header has {} columns and the first row {}; if the times have decimal commas, save with "
               "semicolons between the cells",
               rows[0].size(), layout.field_count);
    std::transform(rows[0].begin(), rows[0].end(), headings.names.begin(), utf8_or_windows_1252);
    return headings;
}

std::optional<int> time_exponent(const std::string& heading, std::optional<double> rate) {
    constexpr std::array<std::pair<std::string_view, int>, 14> units{{{"ps", -3},
                                                                      {"ns", 0},
                                                                      {"nanoseconds", 0},
                                                                      {"us", 3},
                                                                      {"µs", 3},
                                                                      {"μs", 3},
                                                                      {"microseconds", 3},
                                                                      {"ms", 6},
                                                                      {"milliseconds", 6},
                                                                      {"s", 9},
                                                                      {"sec", 9},
                                                                      {"seconds", 9},
                                                                      {"picoseconds", -3},
                                                                      {"msec", 6}}};
    std::string spaced = heading;
    std::replace_if(
        spaced.begin(), spaced.end(),
        [](char c) { return std::string_view("[]()_/").find(c) != std::string_view::npos; }, ' ');
    const Words words = split_words(spaced);
    for (const auto& [unit, exponent] : units) {
        if (!words.empty() && words.back() == unit)
            return exponent;
    }
    if (words.size() > 1)
        refuse("the time column {} has no unit that lcdsim knows: s, ms, us, ns or ps", in_quotes(heading));
    // With no unit and a rate in its comments, this is sigrok, which counts in the largest unit that fits a
    // sample.
    if (!rate)
        return std::nullopt;
    return *rate <= 1e3 ? 6 : *rate <= 1e6 ? 3 : *rate <= 1e9 ? 0 : -3;
}

void find_clock(const Headings& headings, const std::vector<Words>& rows, std::optional<double> unit,
                CsvLayout& layout) {
    const std::vector<std::string>& names = headings.names;
    const Words& first = rows.front();
    std::size_t field =
        std::find_if(first.begin(), first.end(), [](std::string_view cell) { return !cell.empty(); }) -
        first.begin();
    for (std::size_t other = names.size(); other-- > 0;) {
        const std::string name = lower_case(names[other]);
        if ((name.starts_with("time") && !name.starts_with("timer")) || name == "sample in buffer")
            field = other;
    }
    const std::string heading = lower_case(names[field]);
    const auto all_rows = [&](auto test) {
        return std::all_of(rows.begin(), rows.end(), [&](const Words& row) { return test(row[field]); });
    };
    const bool whole_numbers =
        all_rows([](std::string_view cell) { return std::all_of(cell.begin(), cell.end(), is_digit); });
    layout.time_field = field;
    if (read_iso8601(first[field])) {
        layout.clock = CsvLayout::Clock::Iso8601;
    } else if (heading.starts_with("sample") && whole_numbers) {
        layout.clock = CsvLayout::Clock::SampleNumber;
    } else if (heading.starts_with("time") || heading.ends_with("seconds") ||
               !all_rows(
                   [](std::string_view cell) { return read_cell(cell) && read_cell(cell)->level <= 1; })) {
        layout.clock = CsvLayout::Clock::Number;
        const std::string& below = headings.below[field];
        const std::optional<int> stated =
            unit ? static_cast<int>(std::lround(std::log10(*unit)))
                 : time_exponent(below.empty() || below == "-" || below == "logic" ? heading : below,
                                 whole_numbers ? layout.rate : std::nullopt);
        layout.has_time_unit = stated.has_value();
        // A first guess that loses no digit.
        const bool is_fine = !all_rows([](std::string_view cell) {
            return cell.size() - std::min(cell.find_first_of(".,"), cell.size()) <= 7 &&
                   cell.find_first_of("eE") == std::string_view::npos;
        });
        layout.time_exponent = stated.value_or(whole_numbers ? 0 : is_fine ? 9 : 6);
    }
}

/// Takes a radix ("Data[Hex]") or a range of bits ("lcd_data[7:0]") off the end of a heading.
void read_suffix(CsvColumn& column) {
    const std::size_t bracket = column.name.ends_with(']') ? column.name.rfind('[') : std::string::npos;
    if (bracket == std::string::npos)
        return;
    const std::string inside = lower_case(column.name.substr(bracket + 1, column.name.size() - bracket - 2));
    const Words ends = split(inside, ':');
    const double high = read_number(ends.front()).value_or(-1);
    const double low = read_number(ends.back()).value_or(-1);
    if (inside == "hex" || inside == "bin" || inside == "dec") {
        column.radix = inside == "hex" ? 16 : inside == "bin" ? 2 : 10;
        column.bits = 16;
    } else if (ends.size() == 2 && low >= 0 && low < 1e6 && high >= low && high - low < 64) {
        column.bits = static_cast<int>(high - low) + 1;
        column.lowest_bit = static_cast<int>(low);
    } else {
        return;
    }
    column.name = trim(std::string_view(column.name).substr(0, bracket));
}

void find_columns(const Headings& headings, const std::vector<Words>& rows, CsvLayout& layout) {
    for (std::size_t field = 0; field < headings.names.size(); ++field) {
        CsvColumn column{headings.names[field].empty() ? fmt::format("Column {}", field + 1)
                                                       : headings.names[field],
                         field, 0};
        const std::string lower = lower_case(column.name);
        if ((layout.clock != CsvLayout::Clock::RowCount && field == layout.time_field) ||
            lower.starts_with("sample in ") || lower == "trigger")
            continue;
        column.radix = headings.below[field] == "hex"      ? 16
                       : headings.below[field] == "binary" ? 2
                       : headings.below[field] == "octal"  ? 8
                                                           : 10;
        read_suffix(column);
        std::uint64_t largest = 0;
        std::size_t unreadable = 0;
        for (const Words& row : rows) {
            const std::optional<CellValue> value = read_cell(row[field], column.radix);
            unreadable += value ? 0 : 1;
            largest = std::max(largest, value && value->driven ? value->level : 0);
        }
        if (unreadable * 2 > rows.size() || (largest > 0xFFFF && column.bits <= 16))
            continue; // Analogue, or empty.
        column.is_idle =
            column.bits == 0 && largest <= 1 &&
            (lower.find("bus") != std::string::npos || lower.ends_with("data") || lower.ends_with("db") ||
             (largest == 0 && lower.size() > 3 && !is_digit(lower.back())));
        if (column.bits == 0)
            column.bits = largest <= 1 ? 1 : largest > 0xFF ? 16 : 8;
        layout.columns.push_back(column);
    }
}

} // namespace

std::optional<Time> CsvLayout::read_time(std::string_view cell) const {
    if (clock == Clock::Iso8601)
        return read_iso8601(cell);
    std::optional<std::int64_t> nanoseconds = read_scaled(cell, time_exponent);
    if (!nanoseconds) {
        std::string plain(cell);
        if (plain.starts_with("−"))
            plain.replace(0, 3, "-");
        std::replace(plain.begin(), plain.end(), ',', '.');
        nanoseconds = read_scaled(plain, time_exponent);
    }
    return nanoseconds && std::abs(*nanoseconds) < (86400_s * 50'000).ns ? std::optional{Time{*nanoseconds}}
                                                                         : std::nullopt;
}

CsvLayout find_csv_layout(std::span<const std::string> lines, std::optional<double> unit) {
    CsvLayout layout;
    refuse_decoded(lines);
    find_first_row(lines, layout);
    const std::span<const std::string> preamble = lines.first(layout.first_row);
    layout.rate = read_sample_rate(preamble_value(preamble, {"samplerate", "sample rate"}).value_or(""));
    Headings headings = find_headings(preamble, layout);
    std::vector<Words> rows;
    for (const std::string& line : lines.subspan(layout.first_row)) {
        if (is_comment_or_blank(line))
            continue;
        split_cells(line, layout.delimiter, rows.emplace_back());
        if (rows.back().size() != layout.field_count)
            rows.pop_back();
    }
    take_names_from_comment(
        preamble, layout, headings.names,
        std::any_of(rows.begin(), rows.end(), [](const Words& row) { return row[0].size() > 1; }));
    find_clock(headings, rows, unit, layout);
    find_columns(headings, rows, layout);
    return layout;
}

Time common_period(std::vector<Time> intervals) {
    std::erase_if(intervals, [](Time interval) { return interval <= Time{}; });
    if (intervals.empty())
        return 1_ns;
    std::sort(intervals.begin(), intervals.end());
    for (int parts = 1; parts <= 5000 && intervals[0].ns / parts >= 5; ++parts) {
        // Each interval that fits narrows the period, which lets a longer one be judged.
        double least = static_cast<double>(intervals[0].ns - 1) / parts;
        double most = static_cast<double>(intervals[0].ns + 1) / parts;
        const bool fits = std::all_of(intervals.begin(), intervals.end(), [&](Time interval) {
            const auto length = static_cast<double>(interval.ns);
            const double fewest = std::ceil((length - 1.01) / most);
            const double greatest = std::floor((length + 1.01) / least);
            if (fewest == greatest) {
                least = std::max(least, (length - 1.01) / fewest);
                most = std::min(most, (length + 1.01) / fewest);
            }
            return fewest <= greatest;
        });
        if (fits)
            return {static_cast<std::int64_t>(std::ceil((least + most) / 2 - 0.05))};
    }
    return 1_ns;
}

} // namespace lcdsim
