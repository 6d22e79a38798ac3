// A capture or a firmware image, as something that drives a bench.
#pragma once

#include "diagnosis/bench.hpp"
#include "diagnosis/report.hpp"
#include "sources/setup.hpp"

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim {

/// Called now and then with the fraction done. It may throw to cancel the run.
using Progress = std::function<void(double)>;

struct SourceContext {
    Bench& bench;
    Places& places;
    std::vector<Note>& notes;
    const Progress& progress;
    bool owns_power;         ///< Nothing has happened yet, so the source may say how it found the module.
    bool at_fastest = false; ///< Where instruction times are estimates.
    std::optional<Time> late_start{}; ///< In place of the plan's start delay.
};

class Board;

class Source {
public:
    virtual ~Source() = default;
    /// Leaves the bench at `until`, even if the source ends sooner.
    virtual void run_until(Time until) = 0;
    /// To the end of a capture, or until firmware's screen has settled; never past `limit`.
    virtual void run_out(Time limit) = 0;
    /// Adds what only the source knows.
    virtual void complete(Report& /*report*/) const {}

    /// Firmware has no end, and takes inputs.
    virtual bool is_live() const { return false; }
    /// Drives an MCU pin; no level releases it.
    virtual void set_input(std::string_view /*pin*/, std::optional<bool> /*level*/) {}
    virtual void set_analog(int /*channel*/, double /*volts*/) {}
    /// The parts around it, if it is live.
    virtual Board* board() { return nullptr; }
    /// A program runs once. Until its pins were found, nobody could answer what it showed.
    virtual Time unwatched_until() const { return {}; }
};

/// A file whose wiring has been worked out. It can be run many times, from several threads.
class SourcePlan {
public:
    virtual ~SourcePlan() = default;
    virtual std::unique_ptr<Source> open(const SourceContext& context) const = 0;
    /// Steps of work for each simulated second.
    virtual double work_rate() const { return 0; }

    /// Puts `chip` and `vdd` into a set-up.
    void impose_chip(Setup& setup) const {
        setup.chip = chip != nullptr ? chip : setup.chip;
        setup.conditions.vdd = vdd.value_or(setup.conditions.vdd);
    }

    std::string path;
    std::string pins; ///< As a --pins value.
    std::vector<std::string> signals;
    std::vector<Note> notes;
    std::vector<Assumption> assumed;
    std::shared_ptr<const Module> module; ///< If the set-up names none, and the traffic tells.
    const Chip* chip = nullptr;           ///< The same, for one that speaks I2C.
    std::optional<double> vdd;            ///< The same.
    Time start_delay = never;             ///< Of firmware: from power-on to its first instruction.
    Time no_write_before;                 ///< Of firmware: what the search for its pins has shown.
    bool ignores_timing = false;          ///< The file has no real times.
    bool estimates_times = false;   ///< Of instructions; a run takes the slowest, unless it is `at_fastest`.
    std::vector<std::string> files; ///< The others that it was made from.
    Assignments saved_setup;        ///< What lcdsim saved in one of its own VCD files, but for the module.

    struct GuessedClock {
        std::int64_t hertz = 0;
        Time start_delay; ///< What follows this would stretch at a slower clock.
    };
    std::optional<GuessedClock> guessed_clock;
};

using PlanSource = std::function<std::shared_ptr<const SourcePlan>(
    const std::string& path, const Setup& setup, const Progress& progress)>;

} // namespace lcdsim
