#pragma once

#include "diagnosis/report.hpp"
#include "sources/wiring/wiring.hpp"

#include <deque>

namespace lcdsim {

/// Streams a capture as samples, one for each instant at which a chosen signal changes.
class CaptureReader {
public:
    virtual ~CaptureReader() = default;

    /// Fills `into` with the next batch. False, with nothing, at the end. Throws InputError.
    virtual bool read(std::vector<Sample>& into) = 0;
    /// Adds the next batch to a survey of the chosen signals. False at the end.
    virtual bool survey(Survey& into);
    virtual double progress() const = 0;

    Time end; ///< Of what has been read so far.
    std::vector<Note> notes;

    /// Changes of conditions in lcdsim's own VCD files, as they are read; the caller empties it.
    std::vector<std::pair<Time, Assignment>> adjustments;

    /// Spans that were not recorded, as they are read; the sample at the end of each is no edge. The caller
    /// empties it.
    std::deque<std::pair<Time, Time>> gaps;

protected:
    static constexpr std::size_t batch_size = 2048;

    /// Adds the state at `time`, unless it is as before.
    void emit(std::vector<Sample>& into, Time time, std::uint64_t level, std::uint64_t driven) {
        end = time;
        if (started_ && level == last_.level && driven == last_.driven)
            return;
        started_ = true;
        into.push_back(last_ = {time, level, driven});
    }
    void note_cut_short(std::string_view detail);

private:
    Sample last_;
    bool started_ = false;
};

/// What the user, or a guess, says of a file's times.
struct TimeBase {
    std::optional<Time> sample_period; ///< For a file that has neither times nor a rate.
    std::optional<double> unit;        ///< In nanoseconds, in place of the file's own.
};

/// A capture whose header has been read. Its samples can be streamed many times, from several threads.
class CaptureFile {
public:
    virtual ~CaptureFile() = default;
    /// Channel i of each sample is `signals[chosen[i]]`; at most 64, or `widest_survey` if they are only
    /// surveyed. The reader must not outlive the file.
    virtual std::unique_ptr<CaptureReader> stream(const std::vector<int>& chosen) const = 0;

    std::string path;
    std::vector<std::string> signals; ///< One for each bit: a vector's are "name[3]".
    Time resolution;
    enum class Clock : std::uint8_t {
        Known,
        NoUnit, ///< The times are numbers of no stated unit, and are read as `unit_guess`.
        NoRate, ///< Samples are only counted, and are read as one for each `unit_guess`.
    } clock = Clock::Known;
    double unit_guess = 1; ///< In nanoseconds.
    bool simulated = false;
    std::size_t widest_survey = most_channels;
    Assignments saved_setup; ///< From lcdsim's own VCD files.

protected:
    /// In hertz, for samples that are only counted.
    double assume_rate(const TimeBase& times);
};

enum class CaptureFormat : std::uint8_t { Vcd, Fst, Sigrok, Other };
/// From a file's first bytes.
CaptureFormat capture_format(std::string_view start);

std::unique_ptr<CaptureFile> open_capture(const std::string& path, const TimeBase& times = {});
std::unique_ptr<CaptureFile> open_vcd(const std::string& path, const TimeBase& times);
std::unique_ptr<CaptureFile> open_fst(const std::string& path, const TimeBase& times);
std::unique_ptr<CaptureFile> open_sigrok(const std::string& path, const TimeBase& times);
std::unique_ptr<CaptureFile> open_csv(const std::string& path, const TimeBase& times);

/// "500 kHz" or "1e+08Hz"; none if it is no rate from 1 Hz to 100 GHz.
std::optional<double> read_sample_rate(std::string_view text);
/// The time of sample `index`. Throws InputError past the limit on simulated time.
Time sample_time(std::uint64_t index, double rate);
/// One sample, rounded up.
Time period_of(double rate);

} // namespace lcdsim
