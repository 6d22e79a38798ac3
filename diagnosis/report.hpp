// What a run found, as plain values. The front ends render them as text, JSON, JUnit or rows.
#pragma once

#include "diagnosis/findings.hpp"
#include "diagnosis/places.hpp"
#include "panel/optics/display.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace lcdsim {

struct Diagnostic {
    struct Consequence {
        const Rule* rule;
        std::uint64_t count;
    };

    const Rule* rule = nullptr;
    Level level = Level::Warning;
    Site site;
    std::uint64_t count = 0;
    std::string where;
    std::string message;
    std::string help;
    std::string began_where;  ///< The second place, if there is one.
    std::vector<Frame> stack; ///< Firmware only; innermost first.
    std::string function;
    std::optional<Frame>
        driver;              ///< For a fault of timing: the driver's own line, below the one that is named.
    std::string rival_where; ///< Where another writer broke in.
    std::vector<Frame> rival_stack;
    std::vector<Consequence> consequences;
    std::vector<std::string> assumes; ///< The guesses that it rests on, as options.
    int variant = 0;                  ///< Tells apart causes under one rule, across runs.
    bool rests_on_estimates = false;  ///< It arises with only some of the plausible instruction times.
    bool needs_a_loss = false;        ///< Its initialisation ends in step only because of the loss.
    bool expected = false;            ///< An `expect rule` came after it.

    bool fails() const { return level == Level::Error && !expected; }
    /// Whether other times would cure it.
    bool is_of_timing() const { return rule->has(trait::rests_on_time) && rival_where.empty(); }
    bool involves(const Rule& other) const;
};

/// Expected or not.
bool has_errors(const std::vector<Diagnostic>& diagnostics);

/// Applies `levels`, folds consequences under their causes, and sorts by time.
std::vector<Diagnostic> diagnose(const Findings& findings, const RuleLevels& levels, const Places& places);

struct Expectation {
    std::string where;
    std::string statement;
    Time time;
    std::uint64_t passes = 0;
    std::uint64_t failures = 0;
    std::string failure; ///< Of the first that failed.
};

/// What the user did not say, and was worked out from evidence.
struct Assumption {
    std::string option; ///< That overrides it: "--module".
    std::string value;  ///< Empty for a flag.
    std::string why;
    unsigned bears_on = 0; ///< The traits of the rules that rest on it.

    /// As it would be typed.
    std::string spelt() const;
};

/// Makes each diagnostic say which of the guesses it rests on.
void note_assumptions(std::vector<Diagnostic>& diagnostics, const std::vector<Assumption>& assumed);

/// Something that could not be done or checked; no rule's business.
struct Note {
    std::string text;
    bool warning = false;
    bool fails = false; ///< The result cannot be trusted.
};

/// A part that would suit an input which the firmware reads.
struct PartOffer {
    std::string part; ///< As it follows `attach`.
    std::string label;
};

/// The processor that firmware ran on.
struct HostReport {
    std::string mcu; ///< Empty for a program of this computer.
    std::int64_t clock = 0;
    std::string serial;               ///< What it sent.
    std::vector<std::string> parts{}; ///< On its board, as they follow `attach`.
    std::vector<PartOffer> offers{};
};

struct Report {
    std::string input;
    Display display;
    Time time;
    std::uint64_t transactions = 0;
    std::vector<Diagnostic> diagnostics;
    std::vector<Expectation> expectations;
    std::vector<Note> notes;
    std::vector<Assumption> assumed;
    std::string pins; ///< As a --pins value, for captures and firmware.
    std::optional<HostReport> host;

    std::uint64_t expectations_passed() const;
    std::uint64_t expectations_failed() const;
    /// Whether all is well, the diagnostics aside.
    bool ran_as_expected() const;
    bool passed() const;
};

} // namespace lcdsim
