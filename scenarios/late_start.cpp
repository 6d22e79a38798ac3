#include "scenarios/late_start.hpp"

#include "scenarios/replay.hpp"
#include "scenarios/timing_advice.hpp"
#include "sources/settling.hpp"
#include "support/quantity.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <optional>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

/// The slowest controller's reset takes 40 ms.
constexpr Time late_start_delay = 50_ms;

struct StartWatch : Observer {
    void transferred(const Transaction& transaction) override {
        has_lost |= transaction.lost;
        has_text |= transaction.op == Op::WriteData && !transaction.lost;
    }

    bool has_lost = false;
    bool has_text = false;
};

std::optional<Diagnostic> early_write_in(const std::vector<Diagnostic>& diagnostics) {
    const auto found = std::find_if(diagnostics.begin(), diagnostics.end(),
                                    [](const Diagnostic& d) { return d.rule == &rule::power_on_wait; });
    return found == diagnostics.end() ? std::nullopt : std::optional{*found};
}

/// Whatever the user has allowed or denied.
bool is_harmed_by_early_write(const Replay& replay) {
    const std::optional<Diagnostic> found =
        early_write_in(diagnose(replay.bench().concluded(), {}, replay.script().places));
    return found && found->level == Level::Error;
}

std::optional<Diagnostic> describe_fault(const Replay& from_power_on, Time put_off,
                                         const Progress& progress) {
    Script script = from_power_on.script();
    script.setup.until = from_power_on.bench().now();
    Report report = from_power_on.report();
    advise_on_timing(script, report, progress);
    std::optional<Diagnostic> fault = early_write_in(report.diagnostics);
    if (fault) {
        fault->message += "; the screen is that of a later start, which hides this";
        fault->site.time += put_off;
    }
    return fault;
}

} // namespace

void start_late_if_need_be(Script& script, const Progress& progress) {
    const Time end = script.setup.until.value_or(settling_limit);
    if (script.is_scenario || script.setup.start_delay || end <= late_start_delay * 2)
        return;
    const Time usual_delay = script.plans.at(0)->start_delay;
    if (usual_delay >= late_start_delay ||
        script.plans[0]->no_write_before > script.hardware.chip->power_on_busy)
        return;

    Script alone = script;
    alone.statements.erase(alone.statements.begin() + 1, alone.statements.end());
    alone.setup.until.reset();
    StartWatch watch;
    Replay replay(std::move(alone), {.write_files = false,
                                     .pause_at = script.hardware.chip->power_on_busy,
                                     .observers = {&watch},
                                     .progress = progress});
    replay.run();
    if (!watch.has_lost)
        return;
    // What became of the initialisation is known once text follows it.
    while (!watch.has_text && replay.bench().now() < end)
        replay.extend(std::min(100_ms, end - replay.bench().now()));
    if (!is_harmed_by_early_write(replay))
        return;

    script.late_start = {late_start_delay,
                         {"--start-delay", spell_duration(late_start_delay),
                          fmt::format("the module has power first, as before a download; --start-delay {} "
                                      "shows the screen from power-on",
                                      spell_duration(usual_delay))},
                         describe_fault(replay, late_start_delay - usual_delay, progress)};
    script.places = replay.script().places;
}

} // namespace lcdsim
