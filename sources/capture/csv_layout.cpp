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
        return read_cell(cell) || numbers.read_time(cell) || read_iso8601(cell);
    };
    const auto first =
        std::find_if(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); });
    // A row with a spoilt cell or a remark must not pass for a heading, which holds 0 and 1 once at most.
    const auto levels =
        std::count_if(first, cells.end(), [](std::string_view cell) { return cell == "0" || cell == "1"; });
    return cells.end() - first >= 2 && cells.size() <= most_fields &&
           (levels > 2 || std::all_of(first, cells.end(), is_value));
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

std::vector<std::string> find_names(std::span<const std::string> preamble, const CsvLayout& layout) {
    Words cells;
    std::vector<std::string> names(layout.field_count);
    for (auto line = preamble.rbegin(); line != preamble.rend(); ++line) {
        split_cells(*line, layout.delimiter, cells);
        if (is_comment_or_blank(*line) || cells.size() < 2)
            continue;
        if (cells.size() != layout.field_count) {
            refuse("the header has {} columns and the first row {}; if the times have decimal commas, save "
                   "with semicolons between the cells",
                   cells.size(), layout.field_count);
        }
        std::transform(cells.begin(), cells.end(), names.begin(), utf8_or_windows_1252);
        break;
    }
    // sigrok heads each column "logic", and names the channels in a comment.
    std::string listed = preamble_value(preamble, {"channels ("}).value_or("");
    std::erase(listed, '"');
    std::replace(listed.begin(), listed.end(), layout.delimiter, ',');
    split_cells(listed, ',', cells);
    for (std::size_t back = 1; back <= std::min(cells.size(), names.size()); ++back) {
        std::string& name = names[names.size() - back];
        if (name.empty() || lower_case(name) == "logic")
            name = utf8_or_windows_1252(cells[cells.size() - back]);
    }
    return names;
}

int time_exponent(const std::string& heading, std::optional<double> rate) {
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
    return !rate ? 9 : *rate <= 1e3 ? 6 : *rate <= 1e6 ? 3 : *rate <= 1e9 ? 0 : -3;
}

void find_clock(const std::vector<std::string>& names, const std::vector<Words>& rows, CsvLayout& layout) {
    const Words& first = rows.front();
    std::size_t field =
        std::find_if(first.begin(), first.end(), [](std::string_view cell) { return !cell.empty(); }) -
        first.begin();
    for (std::size_t other = names.size(); other-- > 0;) {
        if (lower_case(names[other]).starts_with("time") && !lower_case(names[other]).starts_with("timer"))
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
        layout.time_exponent = time_exponent(heading, whole_numbers ? layout.rate : std::nullopt);
    }
}

void find_columns(const std::vector<std::string>& names, const std::vector<Words>& rows, CsvLayout& layout) {
    for (std::size_t field = 0; field < names.size(); ++field) {
        if (layout.clock != CsvLayout::Clock::RowCount && field == layout.time_field)
            continue;
        std::uint64_t largest = 0;
        std::size_t unreadable = 0;
        for (const Words& row : rows) {
            const std::optional<CellValue> value = read_cell(row[field]);
            unreadable += value ? 0 : 1;
            largest = std::max(largest, value && value->driven ? value->level : 0);
        }
        if (unreadable * 2 > rows.size() || largest > 0xFFFF)
            continue; // Analogue, or empty.
        const std::string name = names[field].empty() ? fmt::format("Column {}", field + 1) : names[field];
        const std::string lower = lower_case(name);
        const bool bus = largest > 1 || lower.ends_with("bus") || lower == "db";
        layout.columns.push_back({name, field, !bus ? 1 : largest > 0xFF ? 16 : 8});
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

std::optional<CellValue> read_cell(std::string_view cell) {
    if (cell.size() == 1 && is_digit(cell[0]))
        return CellValue{static_cast<std::uint64_t>(cell[0] - '0')};
    std::string lower = lower_case(cell);
    if (lower == "x" || lower == "z")
        return CellValue{lower == "x" ? ~std::uint64_t{0} : 0, false};
    if (lower == "true" || lower == "high" || lower == "false" || lower == "low")
        return CellValue{lower == "true" || lower == "high" ? 1U : 0U};
    if (const std::size_t point = lower.find_first_of(".,");
        point != std::string::npos && lower.find_first_not_of('0', point + 1) == std::string::npos)
        lower.resize(point);
    const std::size_t prefix = lower.starts_with("0x") || lower.starts_with("0b") ? 2
                               : lower.starts_with('h') || lower.starts_with('b') ? 1
                                                                                  : 0;
    const int base = prefix == 0 ? 10 : lower[prefix - 1] == 'b' ? 2 : 16;
    std::uint64_t value = 0;
    const auto [end, status] =
        std::from_chars(lower.data() + prefix, lower.data() + lower.size(), value, base);
    return status == std::errc{} && end == lower.data() + lower.size() ? std::optional{CellValue{value}}
                                                                       : std::nullopt;
}

CsvLayout find_csv_layout(std::span<const std::string> lines) {
    CsvLayout layout;
    find_first_row(lines, layout);
    const std::span<const std::string> preamble = lines.first(layout.first_row);
    layout.rate = read_sample_rate(preamble_value(preamble, {"samplerate", "sample rate"}).value_or(""));
    const std::vector<std::string> names = find_names(preamble, layout);
    std::vector<Words> rows;
    for (const std::string& line : lines.subspan(layout.first_row)) {
        if (is_comment_or_blank(line))
            continue;
        split_cells(line, layout.delimiter, rows.emplace_back());
        if (rows.back().size() != layout.field_count)
            rows.pop_back();
    }
    find_clock(names, rows, layout);
    find_columns(names, rows, layout);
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
