// Results as text, JSON and JUnit XML. docs/command-line.md describes the fields.
#pragma once

#include "scenarios/corner_check.hpp"

namespace lcdsim {

/// Adds terminal colours, or nothing. Whatever it is given comes back safe to print.
struct Style {
    enum class Tone : std::uint8_t { Plain, Strong, Faint, Error, Warning, Good };

    bool colour = false;

    std::string operator()(Tone tone, std::string_view text) const;
};

std::string screen_box(const Display& display);
std::string diagnostic_text(const Diagnostic& diagnostic, const Style& style);
/// The assumptions, and then the notes.
std::string notes_text(const Report& report, const Style& style);
std::string failed_expectations_text(const Report& report, const Style& style);
std::string report_text(const Report& report, const Style& style);
std::string trace_line(const Transaction& transaction, const Hardware& hardware, const Places& places);

std::string check_text(const CheckResult& result, const Style& style);
/// "ok", or the name of the corner's gravest rule.
std::string_view corner_verdict(const CornerResult& corner);
/// The sentences under the tables: the slowest oscillator, the least change, the needless waiting.
std::vector<std::string> check_advice(const CheckResult& result);
/// "+3.80 µs".
std::string signed_duration(Time margin);

std::string report_json(const Report& report);
std::string check_json(const CheckResult& result);
std::string module_json(const Module& module);
std::string families_json(const std::vector<Family>& families);
std::string error_json(std::string_view message);

/// Of one input among several.
struct InputOutcome {
    std::string input;
    std::string json;
    bool passed = false;
    bool usable = true;
};
std::string batch_json(const std::vector<InputOutcome>& outcomes);
std::string batch_summary(const std::vector<InputOutcome>& outcomes, const Style& style);

std::string explain_rule(const Rule& rule, const Style& style);
std::string list_rules();
std::string rules_markdown();

} // namespace lcdsim
