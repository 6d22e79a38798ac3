#include "scenarios/timing_advice.hpp"

#include "scenarios/estimates.hpp"
#include "scenarios/slower_clock.hpp"
#include "support/error.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

bool passes_on(const Chip& chip, Script script, std::optional<Time> until, const Progress& progress) {
    script.hardware.chip = &chip;
    script.setup.until = until;
    Replay replay(std::move(script), {.write_files = false, .judge_claims = false, .progress = progress});
    replay.run();
    return !has_errors(replay.report().diagnostics);
}

void advise_other_chips(const Script& script, Report& report, const Progress& progress) {
    const auto is_error = [](const Diagnostic& diagnostic) { return diagnostic.level == Level::Error; };
    const auto first = std::find_if(report.diagnostics.begin(), report.diagnostics.end(), is_error);
    const bool all_of_timing = std::all_of(first, report.diagnostics.end(), [&](const Diagnostic& d) {
        return !is_error(d) || d.is_of_timing();
    });
    if (first == report.diagnostics.end() || !all_of_timing)
        return;
    // Most faults are faults on every chip, and a short run shows that.
    const Time soon = first->site.time + 200_ms;
    Words suited;
    for (const Chip& chip : peers_of(*script.hardware.chip)) {
        if (&chip != script.hardware.chip &&
            (soon >= report.time || passes_on(chip, script, soon, progress)) &&
            passes_on(chip, script, script.setup.until, progress))
            suited.push_back(chip.name);
    }
    if (suited.empty())
        return;
    first->help += fmt::format(". As it is, the traffic suits the {} at {}, but not this module's {}",
                               join(suited, " and the "), format_frequency(script.hardware.fosc),
                               script.hardware.chip->name);
}

void advise_on_run(const Script& script, Report& report, const Progress& progress) {
    weigh_estimates(script, report, progress);
    const auto needs_tape = [&](const Diagnostic& diagnostic) {
        return diagnostic.is_of_timing() &&
               (diagnostic.level == Level::Error || rests_on_guessed_clock(script, diagnostic));
    };
    if (!report.host || std::none_of(report.diagnostics.begin(), report.diagnostics.end(), needs_tape))
        return advise_other_chips(script, report, progress);
    // Firmware runs once more, and the rest are replays of its pins.
    Tape tape;
    Replay replay(script,
                  {.write_files = false, .judge_claims = false, .observers = {&tape}, .progress = progress});
    replay.run();
    tape.finish(replay);
    advise_other_chips(tape.is_faithful() ? tape.script({}) : script, report, progress);
    for (Diagnostic& diagnostic : report.diagnostics) {
        if (rests_on_guessed_clock(script, diagnostic))
            advise_slower_clock(tape, diagnostic);
    }
}

} // namespace

void advise_on_timing(const Script& script, Report& report, const Progress& progress) {
    if (!script.late_start || !script.late_start->fault)
        return advise_on_run(script, report, progress);
    // That fault is another run's, and has had its advice.
    Script own = script;
    own.late_start = {script.late_start->delay, script.late_start->assumption, std::nullopt};
    std::erase_if(report.diagnostics, [](const Diagnostic& d) { return d.rule == &rule::power_on_wait; });
    advise_on_run(own, report, progress);
    report.diagnostics.insert(report.diagnostics.begin(), *script.late_start->fault);
}

} // namespace lcdsim
