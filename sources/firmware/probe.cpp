#include "sources/firmware/probe.hpp"

#include "sources/firmware/firmware_source.hpp"
#include "sources/firmware/stand_in.hpp"
#include "sources/firmware/waiting.hpp"
#include "sources/wiring/backpack_search.hpp"
#include "sources/wiring/find_wiring.hpp"
#include "sources/wiring/module_size.hpp"
#include "sources/wiring/pins_option.hpp"
#include "support/error.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

/// So many different characters settle the wiring; more traffic would only cost time.
constexpr int telling_variety = 10;

struct PinRecorder : Observer {
    void pins_changed(const Display& display, Site site) override {
        constexpr std::size_t most_changes = 400'000;
        const Pins pins = display.pins().released(pin::serial);
        if (changes.size() < most_changes && (changes.empty() || changes.back().pins != pins))
            changes.push_back({site.time, pins});
    }

    std::vector<PinChange> changes;
};

bool has_reads(const SurveyingRig& rig, const Wiring& wiring) {
    const std::vector<PinChange> changes = wiring.backpack || wiring.has(pin::rw)
                                               ? pin_changes(rig.survey, wiring, 20'000)
                                               : std::vector<PinChange>{};
    constexpr int fewest_reads = 8;
    return std::count_if(changes.begin(), changes.end(), [](const PinChange& change) {
               return change.pins.high(pin::e) && change.pins.high(pin::rw);
           }) >= fewest_reads;
}

Time first_write(const SurveyingRig& rig, const Wiring& wiring) {
    constexpr std::size_t changes_looked_at = 2000;
    const std::vector<PinChange> changes = pin_changes(rig.survey, wiring, changes_looked_at);
    const auto strobe = std::find_if(changes.begin(), changes.end(), [](const PinChange& change) {
        return change.pins.high(pin::e) && (!change.pins.high(pin::rw) || change.pins.high(pin::rs));
    });
    return strobe == changes.end() ? Time{} : strobe->time;
}

/// A driver for an expander with registers may read them back, and only its own kind answers as it expects.
bool is_answered_truly(const Wiring& wiring, const StandIn& stand_in) {
    return !wiring.backpack || !wiring.backpack->map.has_registers() ||
           wiring.backpack->map.expander == stand_in.map->expander;
}

/// An initialisation and a greeting still tell, when what follows is endless and like no text.
SearchResult search_openings(const Clues& clues, const Setup& setup, SearchResult failure) {
    for (Survey::Step steps = 1600; steps >= 100; steps /= 2) {
        const Survey opening = clues.survey.opening(steps);
        if (opening.weight() == clues.survey.weight())
            continue;
        SearchResult result = find_wiring({opening, clues.hints, clues.given, true}, setup);
        if (result.found && result.found->verdict.initialises && result.found->verdict.trial.characters > 0)
            return result;
    }
    return failure;
}

/// Runs until the pins are known and text has come, or time is up.
SearchResult search_while_running(SurveyingRig& rig, const Clues& clues, const Setup& setup,
                                  const Progress& progress) {
    const Time asked = setup.until.value_or(settling_limit);
    const Time last = std::max(asked, settling_limit);
    SearchResult result;
    std::size_t searched = 0;
    for (Time limit = std::min(asked, 1_s);;
         limit = std::min(limit < asked ? asked : last, limit < settling_time ? settling_time : limit * 2)) {
        const bool goes_on = rig.run_until(limit, progress);
        if (std::exchange(searched, rig.survey.weight() + 1) != rig.survey.weight() + 1)
            result = find_wiring(clues, setup);
        const bool has_text = result.found && result.found->verdict.trial.characters > 0;
        if (!goes_on || limit >= last ||
            (has_text &&
             (result.found->verdict.variety >= telling_variety || limit >= std::min(asked, settling_time))))
            return result.found || result.is_choice ? result : search_openings(clues, setup, result);
    }
}

/// As far as a run would go.
void run_on(SurveyingRig& rig, const Wiring& wiring, std::optional<Time> until, const Progress& progress) {
    const std::vector<Survey::Change>& strobes =
        rig.survey.channels[wiring[wiring.backpack ? pin::scl : pin::e]].changes;
    const auto last_use = [&] { return strobes.empty() ? Time{} : rig.survey.time_of(strobes.back().step); };
    const Time end = until.value_or(settling_limit);
    while (rig.mcu().now() < end && (until || rig.mcu().now() < last_use() + settling_time)) {
        if (!rig.run_until(std::min(end, rig.mcu().now() + 500_ms), progress))
            break;
    }
}

std::vector<std::string> driven_pins(const Survey& survey) {
    std::vector<std::string> driven;
    for (const Survey::Channel& channel : survey.channels) {
        if (!channel.changes.empty())
            driven.push_back(channel.name);
    }
    return driven;
}

std::string describe_silence(const FirmwarePlan& plan, const SurveyingRig& rig, const SearchResult& result) {
    const Mcu& mcu = rig.mcu();
    const std::optional<HostCrash> crash = mcu.crash();
    const HostWait wait =
        crash ? HostWait{HostWait::Kind::Ended, "crashed: it " + crash->what} : find_wait(rig, {}, {});
    std::string remarks;
    for (const McuRemark& remark : mcu.remarks())
        remarks += "\n  it " + plan.describe(remark);
    for (int pin = 0; pin < rig.pin_count(); ++pin) {
        if (mcu.pin(pin).is_pulsed_in_vain)
            remarks += fmt::format("\n  it keeps pulsing {}, which is not an output: {}", rig.pin_name(pin),
                                   plan.target->advice.make_output);
    }
    const bool has_cure = wait.kind != HostWait::Kind::Ended && wait.kind != HostWait::Kind::Time;
    return fmt::format(
        "no LCD traffic was found in {} on an {}: {}\n  the firmware {} ({}){}{}\n  the pins that it drove "
        "are: {}\n  if an LCD is on them, name its pins with --pins; also check --mcu and --clock",
        format_duration(mcu.now()), plan.target->mcu, result.why, wait.what, plan.describe_place(mcu),
        has_cure ? "; " + wait.cure : "", remarks, list_signals(driven_pins(rig.survey)));
}

/// A driver may poll with E held high and turn that strobe into its write, so that R/W is low at every fall
/// of E. It is then the one pin that is high whenever E is and the data pins are let go.
void add_unlatched_read_write(Wiring& wiring, const Survey& survey) {
    constexpr std::size_t samples_looked_at = 4000;
    constexpr int fewest_polls = 4;
    if (!wiring.is_parallel() || wiring.has(pin::rw))
        return;
    std::vector<int> fitting;
    for (int channel = 0; channel < survey.size(); ++channel) {
        if (wiring.uses(channel) || survey.channels[channel].changes.size() < 2 * fewest_polls)
            continue;
        int polls = 0;
        bool fits = true;
        Sample before;
        for (const Sample& sample :
             survey.samples(std::array{wiring[pin::e], wiring[pin::bit(7)], channel}, samples_looked_at)) {
            const bool is_poll = (sample.level & 1) != 0 && (sample.driven & 2) == 0;
            const bool ends_write = (before.level & ~sample.level & 1) != 0 && (sample.driven & 2) != 0;
            polls += is_poll ? 1 : 0;
            fits &= is_poll ? (sample.level & 4) != 0 : !ends_write || (before.level & 4) == 0;
            before = sample;
        }
        if (fits && polls >= fewest_polls)
            fitting.push_back(channel);
    }
    if (fitting.size() == 1)
        wiring[pin::rw] = fitting[0];
}

/// The shield switches its backlight with pin 10.
void add_shield_backlight(FirmwarePlan& plan, const SurveyingRig& rig) {
    if (!is_keypad_shield(plan.wiring, *plan.target) || plan.wiring.has(pin::backlight))
        return;
    const int pin = plan.target->arduino_pin(10);
    // The survey leaves out a pin that only a timer drives.
    const bool is_driven = !rig.survey.channels[pin].changes.empty() || rig.output(pin).has_value();
    if (is_driven && !plan.wiring.uses(pin))
        plan.wiring[pin::backlight] = pin;
}

} // namespace

bool is_keypad_shield(const Wiring& wiring, const Target& target) {
    const auto is_on = [&](PinMask pin, std::size_t number) {
        return wiring[pin] == target.arduino_pin(number);
    };
    return target.arduino_pin(0) >= 0 && is_on(pin::rs, 8) && is_on(pin::e, 9) && is_on(pin::bit(4), 4) &&
           is_on(pin::bit(5), 5) && is_on(pin::bit(6), 6) && is_on(pin::bit(7), 7) &&
           !wiring.has(pin::bit(0));
}

bool probe_firmware(FirmwarePlan& plan, const Setup& setup, const Progress& progress) {
    const std::optional<BackpackChoice> board = setup.serial_board();
    const BackpackMap* const usual =
        board && !plan.wiring.has(pin::latch) ? &board->map : find_backpack_map("pcf8574");
    std::deque<StandIn> trials{{plan.wiring.only(pin::scl | pin::sda), usual}};
    std::string failure;
    for (std::size_t trial = 0; trial < trials.size(); ++trial) {
        SurveyingRig rig(plan, trials[trial]);
        const Clues clues{rig.survey, std::vector<NameHint>(rig.pin_count()), plan.wiring, true};
        SearchResult result = search_while_running(rig, clues, setup, progress);
        if (rig.mcu().crash() && !plan.target->is_certain)
            refuse("{}", plan.describe_wrong_guess(rig.mcu()));
        const bool may_be_overruled = trial == 0 && rig.was_overruled();
        if (result.found && trial == 0 && !is_answered_truly(result.found->wiring, trials[0])) {
            failure = describe_silence(plan, rig, result);
            trials.push_back({result.found->wiring.only(pin::serial),
                              find_backpack_map(result.found->wiring.backpack.value().map.name)});
            continue;
        }
        if (result.found && !(may_be_overruled && !result.found->wiring.backpack)) {
            plan.wiring = result.found->wiring;
            add_unlatched_read_write(plan.wiring, rig.survey);
            add_shield_backlight(plan, rig);
            plan.no_write_before = first_write(rig, plan.wiring);
            result.found->wiring = plan.wiring;
            infer_chip(plan, rig.survey, plan.wiring, setup);
            const bool gives_size = !setup.module && is_answered_truly(plan.wiring, trials[trial]) &&
                                    !has_reads(rig, plan.wiring) &&
                                    !is_keypad_shield(plan.wiring, *plan.target);
            if (gives_size) {
                run_on(rig, plan.wiring, setup.until, progress);
                // What comes after the run's end may explain a row that is too long.
                if (setup.until &&
                    overruns_default_module(pin_changes(rig.survey, plan.wiring), *result.found))
                    run_on(rig, plan.wiring, std::nullopt, progress);
                infer_module(plan, pin_changes(rig.survey, plan.wiring), *result.found);
            }
            for (const Assumption& assumption : wiring_assumptions(result, clues, setup))
                plan.assumed.push_back(assumption);
            return gives_size;
        }
        if (result.is_choice && !may_be_overruled)
            refuse("{}", result.why);
        if (trial > 0)
            continue;
        failure = describe_silence(plan, rig, result);
        if (may_be_overruled)
            trials.push_back({{}, usual, false, true});
        for (const Wiring& bus : search_i2c(clues)) {
            if (rig.mcu().pin(bus[pin::sda]).owner != PinOwner::Twi)
                trials.push_back({bus, usual});
            for (const std::string_view other : board ? Words{} : Words{"mcp23008", "mcp23017"})
                trials.push_back({bus, find_backpack_map(other)});
        }
        constexpr std::size_t fewest_bus_pins = 6;
        if (driven_pins(rig.survey).size() >= fewest_bus_pins)
            trials.push_back({{}, usual, true});
        if (rig.has_let_go() && driven_pins(rig.survey).size() >= fewest_bus_pins)
            trials.push_back({.map = usual, .has_pull_ups = true});
    }
    refuse("{}", failure);
}

void size_module_by_run(FirmwarePlan& plan, const Setup& setup, const Progress& progress) {
    // On the largest module, the run does not end while text still moves beyond a smaller one's glass.
    Setup largest = setup;
    largest.chip = plan.chip != nullptr ? plan.chip : setup.chip;
    largest.set("module", plan.wiring.has(pin::e2) ? "40x4" : "20x4");
    PinRecorder recorder;
    Bench bench(largest.hardware(), setup.conditions, false, {&recorder});
    bench.set_power({}, true);
    Places places;
    std::vector<Note> notes;
    FirmwareSource source(plan, {bench, places, notes, progress, true}, false);
    setup.until ? source.run_until(*setup.until) : source.run_out(never);
    if (!setup.module)
        infer_module(plan, recorder.changes,
                     {plan.wiring, judge_traffic(plain_traffic(recorder.changes, plan.wiring))});
}

} // namespace lcdsim
