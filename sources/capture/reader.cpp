#include "sources/capture/reader.hpp"

#include "support/error.hpp"
#include "support/quantity.hpp"
#include "support/text.hpp"
#include "support/text_input.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {

void CaptureReader::note_cut_short(std::string_view detail) {
    notes.push_back({fmt::format("the capture is cut short ({}); this is what it holds", detail), true});
}

bool CaptureReader::survey(Survey& into) {
    std::vector<Sample> batch;
    const bool more = read(batch);
    for (const Sample& sample : batch)
        into.add(sample);
    return more;
}

double CaptureFile::assume_rate(const TimeBase& times) {
    if (times.sample_period > Time{})
        return 1 / times.sample_period.value_or(1_ns).seconds();
    clock = Clock::NoRate;
    unit_guess = 1000;
    return 1e9 / unit_guess;
}

CaptureFormat capture_format(std::string_view start) {
    // An FST file opens with a header block of 329 bytes, or with a block that wraps the rest in gzip.
    if (start.starts_with(std::string_view("\0\0\0\0\0\0\0\1\x49", 9)) ||
        start.starts_with(std::string_view("\xFE\0\0\0", 4)))
        return CaptureFormat::Fst;
    if (start.starts_with("PK\x03\x04"))
        return CaptureFormat::Sigrok;
    // sigrok-cli may put a line of its own before the header.
    if (start.starts_with("META "))
        start.remove_prefix(std::min(start.find('\n'), start.size()));
    return trim(start).starts_with('$') ? CaptureFormat::Vcd : CaptureFormat::Other;
}

std::unique_ptr<CaptureFile> open_capture(const std::string& path, const TimeBase& times) {
    const std::string start = read_start(path);
    if (!is_regular_file(path))
        refuse("{}: a capture is read twice, so it must be a file and not a pipe", path);
    switch (capture_format(start)) {
    case CaptureFormat::Vcd: return open_vcd(path, times);
    case CaptureFormat::Fst: return open_fst(path, times);
    case CaptureFormat::Sigrok: return open_sigrok(path, times);
    default: break;
    }
    if (trim(start).empty())
        refuse("{}: is empty", path);
    if (start.find('\0') != std::string::npos)
        refuse("{}: is binary, but no sigrok session; export the capture as VCD or CSV", path);
    return open_csv(path, times);
}

std::optional<double> read_sample_rate(std::string_view text) {
    std::string lower = lower_case(trim(text));
    std::replace(lower.begin(), lower.end(), ',', '.');
    const std::size_t end = std::min(lower.find_first_not_of("0123456789.e+"), lower.size());
    const std::string_view unit = trim(std::string_view(lower).substr(end));
    std::string_view digits = std::string_view(lower).substr(0, end);
    while (digits.ends_with('.'))
        digits.remove_suffix(1);
    const double rate = read_number(digits).value_or(0) * (unit.starts_with('k')   ? 1e3
                                                           : unit.starts_with('m') ? 1e6
                                                           : unit.starts_with('g') ? 1e9
                                                                                   : 1);
    return rate >= 1 && rate <= 1e11 ? std::optional{rate} : std::nullopt;
}

Time sample_time(std::uint64_t index, double rate) {
    const long double nanoseconds = static_cast<long double>(index) * 1e9L / rate;
    if (nanoseconds > longest_run.ns)
        refuse("the capture is longer than the limit on simulated time, 366 days");
    return {std::llround(nanoseconds)};
}

Time period_of(double rate) {
    return {static_cast<std::int64_t>(std::ceil(1e9 / rate - 1e-6))};
}

} // namespace lcdsim
