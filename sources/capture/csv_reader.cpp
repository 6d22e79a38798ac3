#include "sources/capture/csv_layout.hpp"
#include "sources/capture/reader.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/text_input.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {
namespace {

using RowClock = CsvLayout::Clock;

constexpr std::size_t lines_ahead = 3000;

struct CsvFile : CaptureFile {
    struct Tap {
        std::size_t field;
        int bit;
        int bits;
        int radix;
    };

    CsvFile(const std::string& name, const TimeBase& times) {
        path = name;
        std::vector<std::string> lines;
        TextInput ahead(path, limits::capture_bytes);
        for (std::size_t bytes = 0; lines.size() < lines_ahead && bytes < 2 * limits::mebibyte;
             bytes += lines.back().size()) {
            const std::optional<std::string_view> line = ahead.next_line();
            if (!line)
                break;
            lines.emplace_back(*line);
        }
        layout = at_place(path, [&] { return find_csv_layout(lines, times.unit); });
        widen_idle_buses(ahead);
        if (!layout.has_time_unit)
            std::tie(clock, unit_guess) = std::pair{Clock::NoUnit, std::pow(10.0, layout.time_exponent)};
        const bool counts_samples =
            layout.clock == RowClock::RowCount || layout.clock == RowClock::SampleNumber;
        if (counts_samples && !layout.rate)
            layout.rate = assume_rate(times);
        resolution = layout.rate ? period_of(*layout.rate) : estimate_resolution(lines);
        for (const CsvColumn& column : layout.columns) {
            for (int bit = 0; bit < column.bits; ++bit) {
                signals.push_back(column.bits == 1
                                      ? column.name
                                      : fmt::format("{}[{}]", column.name, column.lowest_bit + bit));
                taps.push_back({column.field, bit, column.bits, column.radix});
            }
        }
    }

    std::unique_ptr<CaptureReader> stream(const std::vector<int>& chosen) const override;

    /// A bus that starts idle looks like one pin, so the file is read on until it moves.
    void widen_idle_buses(TextInput& rest) {
        std::vector<CsvColumn*> idle;
        for (CsvColumn& column : layout.columns) {
            if (column.is_idle)
                idle.push_back(&column);
        }
        Words cells;
        for (std::optional<std::string_view> line; !idle.empty() && (line = rest.next_line());) {
            split_cells(*line, layout.delimiter, cells);
            std::erase_if(idle, [&](CsvColumn* column) {
                const CellValue value =
                    (cells.size() == layout.field_count ? read_cell(cells[column->field], column->radix)
                                                        : std::nullopt)
                        .value_or(CellValue{});
                column->bits = value.driven && value.level > 1 ? 16 : 1;
                return column->bits > 1;
            });
        }
    }

    Time estimate_resolution(const std::vector<std::string>& lines) const {
        Words cells;
        std::vector<Time> intervals;
        std::optional<Time> last;
        for (const std::string& line : std::span(lines).subspan(layout.first_row)) {
            split_cells(line, layout.delimiter, cells);
            const std::optional<Time> time = cells.size() == layout.field_count
                                                 ? layout.read_time(cells[layout.time_field])
                                                 : std::nullopt;
            if (time && last)
                intervals.push_back(*time - *last);
            if (time)
                last = time;
        }
        return common_period(intervals);
    }

    CsvLayout layout;
    std::vector<Tap> taps; ///< By signal.
};

class CsvReader : public CaptureReader {
public:
    CsvReader(const CsvFile& file, const std::vector<int>& chosen)
        : input_(file.path, limits::capture_bytes), layout_(file.layout) {
        for (const int signal : chosen)
            chosen_.push_back(file.taps[signal]);
        for (std::size_t line = 0; line < layout_.first_row; ++line)
            input_.next_line();
    }

    bool read(std::vector<Sample>& into) override {
        into.clear();
        // Bounded in rows too, so that a long idle stretch still shows progress.
        for (std::size_t rows = 0; into.size() < batch_size && rows < 100 * batch_size; ++rows) {
            const std::optional<std::string_view> line = input_.next_line();
            if (!line) {
                if (layout_.clock == RowClock::RowCount && row_ > 0)
                    end = sample_time(row_ - 1, layout_.rate.value_or(1));
                return !into.empty();
            }
            try {
                read_row(*line, into);
            } catch (const InputError& error) {
                if (!input_.ended_mid_line())
                    refuse("{}:{}: {}", input_.file().path(), input_.line_number(), error.what());
                note_cut_short(fmt::format("line {} breaks off", input_.line_number()));
            }
        }
        return true;
    }

    double progress() const override { return input_.file().progress(); }

private:
    using Tap = CsvFile::Tap;

    Time row_time() {
        if (layout_.clock == RowClock::RowCount)
            return sample_time(row_++, layout_.rate.value_or(1));
        const std::string_view cell = cells_[layout_.time_field];
        if (layout_.clock == RowClock::SampleNumber) {
            const std::optional<CellValue> number = read_cell(cell);
            if (!number || !number->driven)
                refuse("{} is not a sample number", in_quotes(cell));
            return sample_time(number->level, layout_.rate.value_or(1));
        }
        const std::optional<Time> time = layout_.read_time(cell);
        if (!time)
            refuse("{} is not a time; it must be a plain number, with no thousands separator",
                   in_quotes(cell));
        // Calendar times, and seconds since 1970, count from the first row.
        if (!origin_)
            origin_ = layout_.clock == RowClock::Iso8601 || *time > longest_run / 2 ? *time : Time{};
        if (std::abs((*time - *origin_).ns) > longest_run.ns)
            refuse("{} is beyond the limit on simulated time, 366 days", in_quotes(cell));
        return *time - *origin_;
    }

    void read_row(std::string_view line, std::vector<Sample>& into) {
        if (layout_.clock == RowClock::RowCount && row_ > 0 && line == last_line_) {
            ++row_;
            return;
        }
        if (is_comment_or_blank(line))
            return;
        split_cells(line, layout_.delimiter, cells_);
        if (cells_.size() != layout_.field_count)
            refuse("this row has {}, and the first had {}", counted(cells_.size(), "cell"),
                   layout_.field_count);
        std::uint64_t level = 0;
        std::uint64_t driven = 0;
        for (std::size_t channel = 0; channel < chosen_.size(); ++channel) {
            const Tap& tap = chosen_[channel];
            const std::optional<CellValue> value = read_cell(cells_[tap.field], tap.radix);
            if (!value || (value->driven && value->level >> (tap.bits - 1) > 1)) {
                refuse("{} in column {} is not a logic level", in_quotes(cells_[tap.field]), tap.field + 1);
            }
            level |= (value->level >> tap.bit & 1) << channel;
            driven |= std::uint64_t{value->driven ? 1U : 0U} << channel;
        }
        const Time time = row_time();
        check_order(time, level);
        if (layout_.clock == RowClock::RowCount)
            last_line_ = line;
        emit(into, time, level, driven);
    }

    void check_order(Time time, std::uint64_t level) {
        if (time < last_time_)
            refuse("time goes back; the rows must be in order, with the times at full precision");
        const std::uint64_t changed = last_time_ == long_ago ? 0 : level ^ last_level_;
        if (time == last_time_ && (changed & changed_at_this_time_) != 0) {
            refuse("a signal changes twice at the same time: the times have been rounded, as spreadsheets "
                   "do; export them again");
        }
        changed_at_this_time_ = changed | (time == last_time_ ? changed_at_this_time_ : 0);
        last_time_ = time;
        last_level_ = level;
    }

    TextInput input_;
    const CsvLayout& layout_;
    std::vector<Tap> chosen_;
    Words cells_;
    std::string last_line_;
    std::optional<Time> origin_;
    std::uint64_t row_ = 0;
    Time last_time_ = long_ago;
    std::uint64_t last_level_ = 0;
    std::uint64_t changed_at_this_time_ = 0;
};

std::unique_ptr<CaptureReader> CsvFile::stream(const std::vector<int>& chosen) const {
    return std::make_unique<CsvReader>(*this, chosen);
}

} // namespace

std::unique_ptr<CaptureFile> open_csv(const std::string& path, const TimeBase& times) {
    return std::make_unique<CsvFile>(path, times);
}

} // namespace lcdsim
