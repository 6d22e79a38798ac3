#include "scenarios/corner_check.hpp"

#include "diagnosis/rules/init_not_restartable.hpp"
#include "panel/optics/screen.hpp"
#include "scenarios/estimates.hpp"
#include "scenarios/slower_clock.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <fmt/core.h>
#include <fmt/format.h>
#include <future>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

std::vector<Corner> list_corners(const Script& script, const std::vector<double>& supplies) {
    std::vector<Corner> corners;
    for (const double vdd : supplies) {
        for (const Chip& chip : peers_of(*script.hardware.chip)) {
            for (const std::int64_t fosc :
                 {chip.oscillator.slowest, chip.oscillator.typical, chip.oscillator.fastest}) {
                for (const Start start : {Start::Cold, Start::FourBit, Start::HalfByte})
                    corners.push_back({&chip, fosc, vdd, start});
            }
        }
    }
    const Hardware& own = script.hardware;
    const auto is_own = [&](const Corner& corner) {
        return corner.chip == own.chip && corner.fosc == own.fosc;
    };
    if (std::none_of(corners.begin(), corners.end(), is_own))
        corners.push_back({own.chip, own.fosc, script.setup.conditions.vdd, Start::Cold});
    return corners;
}

Report run_corner(Script script, const Corner& corner, std::optional<Start> stand_in,
                  const Progress& cancel) {
    ReplayOptions options;
    options.progress = cancel;
    apply_corner({corner.chip, corner.fosc, corner.vdd,
                  corner.start == Start::Cold ? corner.start : stand_in.value_or(corner.start)},
                 script, options);
    Replay replay(std::move(script), options);
    replay.run();
    return replay.report();
}

std::vector<std::optional<Report>> run_corners(const Script& script, const std::vector<Corner>& corners,
                                               std::optional<Start> stand_in, const Progress& progress) {
    std::vector<std::optional<Report>> outcomes(corners.size());
    std::atomic<std::size_t> next = 0;
    std::atomic<bool> stopped = false;
    struct Stopped {};
    const auto work = [&](bool reports) {
        const Progress tick = [&](double) {
            if (stopped)
                throw Stopped{};
            if (reports && progress)
                progress(static_cast<double>(std::min(next.load(), corners.size())) /
                         static_cast<double>(corners.size()));
        };
        try {
            for (std::size_t index = next++; index < corners.size(); index = next++) {
                tick(0);
                outcomes[index] = run_corner(script, corners[index], stand_in, tick);
            }
        } catch (const Stopped&) {
        } catch (...) {
            stopped = true;
            throw;
        }
    };
    std::vector<std::future<void>> helpers;
    for (unsigned count = 1; count < std::min(std::thread::hardware_concurrency(), 8U); ++count)
        helpers.push_back(std::async(std::launch::async, work, false));
    work(true);
    for (std::future<void>& helper : helpers)
        helper.get();
    return outcomes;
}

/// Real modules that are slower than any sheet allows: a Philips LTN243 (ESPHome's issue 18998), and a PiFace
/// CAD (libpifacecad's pull request 3).
std::vector<SlowUnit> try_slow_units(const Script& script, const Progress& progress) {
    const Chip& own = *script.hardware.chip;
    Chip slow_to_clear = own;
    slow_to_clear.clear = 2400_us;
    const auto tried = [&](std::string name, const Chip& chip, std::int64_t fosc) {
        const Report report =
            run_corner(script, {&chip, fosc, script.setup.conditions.vdd, Start::Cold}, {}, progress);
        const auto error = std::find_if(report.diagnostics.begin(), report.diagnostics.end(),
                                        [](const Diagnostic& d) { return d.level == Level::Error; });
        return SlowUnit{std::move(name),
                        error == report.diagnostics.end() ? std::nullopt : std::optional{*error}};
    };
    return {tried("a 140 kHz oscillator", own, 140'000),
            tried("a 2.4 ms Clear", slow_to_clear, nominal_fosc)};
}

void advise_on_clock(const Script& script, const Tape& tape, CheckResult& result) {
    for (CheckResult::Finding& finding : result.findings) {
        Diagnostic& diagnostic = finding.diagnostic;
        if (!rests_on_guessed_clock(script, diagnostic))
            continue;
        std::vector<Corner> failing;
        for (const CornerResult& corner : result.corners) {
            if (std::any_of(corner.diagnostics.begin(), corner.diagnostics.end(),
                            [&](const Diagnostic& d) { return d.rule == diagnostic.rule; }))
                failing.push_back(corner.corner);
        }
        advise_slower_clock(tape, diagnostic, failing);
    }
}

void collect_findings(CheckResult& result) {
    for (std::size_t corner = 0; corner < result.corners.size(); ++corner) {
        for (const Diagnostic& diagnostic : result.corners[corner].diagnostics) {
            const auto known = std::find_if(result.findings.begin(), result.findings.end(),
                                            [&](const CheckResult::Finding& finding) {
                                                return finding.diagnostic.rule == diagnostic.rule &&
                                                       finding.diagnostic.variant == diagnostic.variant;
                                            });
            if (known == result.findings.end()) {
                result.findings.push_back({diagnostic, corner, 1, 0});
            } else if (diagnostic.level > known->diagnostic.level) {
                *known = {diagnostic, corner, known->corner_count + 1, known->corner_count};
            } else {
                ++known->corner_count;
                known->milder_count += diagnostic.level < known->diagnostic.level ? 1 : 0;
            }
        }
    }
    std::stable_sort(result.findings.begin(), result.findings.end(),
                     [](const auto& a, const auto& b) { return a.diagnostic.level > b.diagnostic.level; });
}

CheckResult check_at_one_pace(const Script& script, const CheckOptions& options, bool tries_slow_units) {
    const std::vector<double> supplies =
        options.both_supplies ? std::vector{5.0, 3.3} : std::vector{script.setup.conditions.vdd};
    Tape tape;
    ReplayOptions quiet;
    quiet.write_files = false;
    quiet.progress = options.progress;
    quiet.observers = {&tape};
    Replay nominal(script, quiet);
    nominal.run();
    CheckResult result{nominal.report()};

    tape.finish(nominal);
    Script repeated = tape.is_faithful() ? tape.script({}) : script;
    if (!tape.is_faithful() && !script.is_scenario && nominal.is_live() && !script.setup.until) {
        // Firmware need not sit out its whole settling time again, but polling takes longer on a slow chip.
        const Time last = nominal.bench().display().controller().last_strobe().time;
        if (last + 1_s < nominal.bench().now())
            repeated.setup.until = std::min(nominal.bench().now(), last + last / 2 + 100_ms);
    }

    Script lossless = repeated;
    const bool needs_a_loss =
        std::any_of(result.nominal.diagnostics.begin(), result.nominal.diagnostics.end(),
                    [](const Diagnostic& d) { return d.needs_a_loss && d.level == Level::Warning; });
    lossless.setup.ignore_timing = !needs_a_loss;
    quiet.observers = {};
    quiet.judge_claims = false;
    quiet.track_margins = true;
    Replay measured(std::move(lossless), quiet);
    measured.run();
    if (!script.setup.ignore_timing)
        result.margins = measure_margins(measured, supplies, needs_a_loss);

    // An MCU's reset cannot leave the chip in 4-bit mode if its firmware never uses that mode.
    const std::optional<Start> found = measured.bench().display().controller().resumed_from();
    std::optional<Start> stand_in;
    if (found && found != Start::Cold) {
        stand_in = Start::Cold;
        result.nominal.notes.push_back(
            {"the traffic has no initialisation to restart, so the three starts are the same"});
    } else if (!measured.bench().used_four_bits()) {
        stand_in = Start::EightBit;
        result.nominal.notes.push_back(
            {"the traffic never uses 4-bit mode, so both warm starts find the chip in 8-bit mode"});
    }
    const std::vector<Corner> corners = list_corners(script, supplies);
    std::vector<std::optional<Report>> outcomes = run_corners(repeated, corners, stand_in, options.progress);
    for (std::size_t index = 0; index < outcomes.size(); ++index) {
        Report& report = outcomes[index].value();
        if (corners[index].start != Start::Cold)
            judge_restart(outcomes[index - index % 3].value(), report, corners[index].start,
                          script.setup.levels, measured.bench().first_traffic(), measured.script().places);
        result.corners.push_back({corners[index], report.diagnostics, screen_text(report.display)});
    }
    collect_findings(result);
    if (tries_slow_units && !script.hardware.chip->speaks_i2c && !script.setup.ignore_timing)
        result.slow_units = try_slow_units(repeated, [&](double) {
            if (options.progress)
                options.progress(1);
        });
    if (options.both_supplies && !script.hardware.chip->has_extended)
        result.nominal.notes.push_back(
            {"the 3.3 V corners take VO to be negative, as on a module with a converter"});
    advise_on_clock(script, tape, result);
    return result;
}

} // namespace

std::string Corner::name() const {
    return fmt::format("{}, {}, {:g} V, {}", chip->name, format_frequency(fosc), vdd, start_name(start));
}

bool CornerResult::passed() const {
    return !has_errors(diagnostics);
}

bool CheckResult::passed() const {
    return nominal.ran_as_expected() &&
           std::all_of(corners.begin(), corners.end(), [](const CornerResult& c) { return c.passed(); });
}

void apply_corner(const Corner& corner, Script& script, ReplayOptions& options) {
    script.hardware.chip = corner.chip;
    script.hardware.fosc = corner.fosc;
    Conditions& conditions = script.setup.conditions;
    // The contrast would be set anew for another supply, and the host would share it.
    if (conditions.vo)
        *conditions.vo += corner.vdd - conditions.vdd;
    if (conditions.logic == conditions.vdd)
        conditions.logic.reset();
    conditions.vdd = corner.vdd;
    options.write_files = options.judge_claims = false;
    if (corner.start != Start::Cold)
        options.warm = corner.start;
}

CheckResult check_corners(const Script& script, const CheckOptions& options) {
    const std::optional<Script> fastest = at_fastest(script);
    CheckResult result = check_at_one_pace(script, options, !fastest);
    if (!fastest)
        return result;
    const CheckResult other = check_at_one_pace(*fastest, options, true);
    weigh_estimates(result.nominal.diagnostics, other.nominal.diagnostics, script.setup.levels);
    for (std::size_t index = 0; index < result.corners.size(); ++index)
        weigh_estimates(result.corners[index].diagnostics, other.corners[index].diagnostics,
                        script.setup.levels);
    result.margins = other.margins;
    result.slow_units = other.slow_units;
    result.findings.clear();
    collect_findings(result);
    return result;
}

} // namespace lcdsim
