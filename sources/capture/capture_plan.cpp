#include "sources/capture/capture_plan.hpp"

#include "diagnosis/rules/wiring.hpp"
#include "panel/modules/catalogue.hpp"
#include "sources/wiring/find_wiring.hpp"
#include "sources/wiring/pin_names.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/text_input.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

constexpr std::size_t named_survey_samples = 4000;
constexpr std::size_t blind_survey_samples = 250'000;
constexpr int most_clocks_dropped = 4;

/// Works out which signals are the LCD's, reading the start of the file as often as that takes.
class Surveyor {
public:
    Surveyor(CapturePlan& plan, const Setup& setup, const Progress& progress)
        : plan_(plan), setup_(setup), progress_(progress) {
        given_ = at_place(plan.path + ": --pins", [&] {
            return parse_pins(setup.pins,
                              [&](std::string_view name) { return find_signal(plan.signals, name); });
        });
        named_ = wirings_by_name(plan.signals, given_);
    }

    FoundWiring run() {
        for (const Wiring& wiring : named_) {
            for (const int signal : wiring.channels)
                choose(signal);
        }
        std::optional<FoundWiring> found;
        if (named_[0].is_parallel() && !setup_.backpack && !given_.is_serial())
            found = attempt(named_survey_samples);
        if (!found && named_[0].is_serial())
            found = attempt(blind_survey_samples);
        if (found)
            return *found;
        for (int signal = 0; signal < static_cast<int>(plan_.signals.size()); ++signal)
            choose(signal);
        // A free-running clock can fill the survey before the LCD has been spoken to.
        for (int dropped = 0;
             !(found = attempt(blind_survey_samples)) && !read_all_ && dropped < most_clocks_dropped;
             ++dropped)
            drop_busiest();
        if (found)
            return *found;
        refuse("{}: no LCD bus was found{}\n  its signals are: {}\n  if it has one, name the pins: --pins "
               "RS=...,E=...,D4=...,D5=...,D6=...,D7=... "
               "(or SCL=...,SDA=... with --backpack)",
               plan_.path, i2c_hint(), list_signals(plan_.signals));
    }

    const Survey& survey() const { return survey_; }

private:
    void choose(int signal) {
        std::vector<int>& chosen = plan_.chosen;
        if (signal != Wiring::none && chosen.size() < most_channels &&
            std::count(chosen.begin(), chosen.end(), signal) == 0)
            chosen.push_back(signal);
    }

    Wiring to_channels(Wiring wiring) const {
        for (int& signal : wiring.channels) {
            const auto found = std::find(plan_.chosen.begin(), plan_.chosen.end(), signal);
            signal =
                found == plan_.chosen.end() ? Wiring::none : static_cast<int>(found - plan_.chosen.begin());
        }
        return wiring;
    }

    std::optional<FoundWiring> attempt(std::size_t samples) {
        const auto reader = plan_.file->stream(plan_.chosen);
        survey_ = {};
        for (const int signal : plan_.chosen)
            survey_.names.push_back(plan_.signals[signal]);
        survey_.samples.reserve(2 * named_survey_samples);
        std::vector<Sample> batch;
        while (survey_.samples.size() < samples && reader->read(batch)) {
            survey_.samples.insert(survey_.samples.end(), batch.begin(), batch.end());
            reader->adjustments.clear();
            if (progress_)
                progress_(reader->progress());
        }
        read_all_ = survey_.samples.size() < samples;
        std::vector<Wiring> named(named_.size());
        std::transform(named_.begin(), named_.end(), named.begin(),
                       [this](const Wiring& wiring) { return to_channels(wiring); });
        try {
            return find_wiring(survey_, named, to_channels(given_), setup_);
        } catch (const InputError& error) {
            refuse("{}: {}\n  its signals are: {}", plan_.path, error.what(), list_signals(plan_.signals));
        }
    }

    void drop_busiest() {
        std::vector<std::size_t> toggles(plan_.chosen.size());
        for (std::size_t at = 1; at < survey_.samples.size(); ++at) {
            const std::uint64_t changed = survey_.samples[at].level ^ survey_.samples[at - 1].level;
            for (std::size_t channel = 0; channel < toggles.size(); ++channel)
                toggles[channel] += changed >> channel & 1;
        }
        const std::size_t most = toggles.empty() ? 0 : *std::max_element(toggles.begin(), toggles.end());
        for (std::size_t channel = toggles.size(); channel-- > 0;) {
            if (toggles[channel] * 20 >= most)
                plan_.chosen.erase(plan_.chosen.begin() + static_cast<std::ptrdiff_t>(channel));
        }
    }

    std::string i2c_hint() const {
        const std::optional<Wiring> bus = search_i2c(survey_);
        std::vector<std::string> addresses;
        for (const std::uint8_t address : bus ? i2c_addresses(survey_, *bus) : std::vector<std::uint8_t>{})
            addresses.push_back(fmt::format("0x{:02X}", address));
        return addresses.empty() || addresses.size() > 8
                   ? ""
                   : "; there is I2C traffic to " + join(addresses, ", ") +
                         ", but none of it suits a backpack";
    }

    CapturePlan& plan_;
    const Setup& setup_;
    const Progress& progress_;
    Wiring given_;
    std::vector<Wiring> named_;
    Survey survey_;
    bool read_all_ = false;
};

void choose_start(CapturePlan& plan, const Survey& survey, const Verdict& verdict, const Setup& setup) {
    plan.start = setup.start.value_or(plan.power_on ? Start::Cold : verdict.start);
    if (setup.start || plan.start == Start::Cold)
        return;
    // Traffic that makes no sense from its first strobe is more likely miswired than joined late.
    const std::vector<PinChange> changes = pin_changes(survey, plan.wiring);
    if (latches_of(changes).latches.empty() || find_miswiring(changes)) {
        plan.start = Start::Cold;
        return;
    }
    plan.notes.push_back({fmt::format(
        "the capture has no initialisation at its start; assumed an initialised, blank display on {} "
        "(--start {}; the others are cold, 8bit, 4bit and half-byte)",
        plan.start == Start::EightBit  ? "an 8-bit bus"
        : plan.start == Start::FourBit ? "a 4-bit bus, between two bytes"
                                       : "a 4-bit bus, in the middle of a byte",
        start_name(plan.start))});
}

void note_coarse_limits(CapturePlan& plan, const Setup& setup) {
    if (setup.ignore_timing)
        return;
    const BusLimits& limits = setup.hardware().chip->bus_limits(setup.conditions.vdd);
    Words unchecked;
    for (std::size_t index = 0; index < limit_count; ++index) {
        const LimitInfo& limit = info(static_cast<Limit>(index));
        const bool needs_reads = index >= static_cast<std::size_t>(Limit::ReadDelay) ||
                                 index == static_cast<std::size_t>(Limit::EHighRead);
        // E's own edges are at least a sample apart, so the shortest interval that can be seen is longer for
        // them.
        const int samples = limit.symbol == "tcycE"                            ? 3
                            : limit.symbol == "PWEH" || limit.symbol == "tDDR" ? 2
                                                                               : 1;
        if ((needs_reads && !plan.wiring.has(pin::rw)) || limits.*limit.value == Time{} ||
            plan.resolution * samples < limits.*limit.value)
            continue;
        if (std::count(unchecked.begin(), unchecked.end(), limit.symbol) == 0)
            unchecked.push_back(limit.symbol);
    }
    if (unchecked.empty() || plan.wiring.backpack)
        return;
    plan.notes.push_back({fmt::format("edges are known to {}, too coarse to check {}",
                                      format_duration(plan.resolution), join(unchecked, ", "))});
}

std::shared_ptr<const SourcePlan> plan_file(std::shared_ptr<const CaptureFile> file, const Setup& setup,
                                            const Progress& progress) {
    const auto plan = std::make_shared<CapturePlan>();
    plan->path = file->path;
    plan->power_on = setup.power_on;
    plan->signals = file->signals;
    plan->notes = file->notes;
    plan->resolution = setup.resolution.value_or(file->resolution);
    plan->file = std::move(file);
    Surveyor surveyor(*plan, setup, progress);
    const FoundWiring found = surveyor.run();
    const Survey& survey = surveyor.survey();
    plan->wiring = found.choice.wiring;
    plan->pins = plan->wiring.describe(survey.names);
    if (plan->pins != setup.pins || (plan->wiring.backpack && !setup.backpack)) {
        plan->notes.push_back(
            {fmt::format("wiring, from the {}: {}", found.by_behaviour ? "traffic" : "signals' names",
                         as_options(plan->wiring, survey.names))});
    }
    choose_start(*plan, survey, found.choice.verdict, setup);
    note_coarse_limits(*plan, setup);

    // The replay needs only the signals that are wired.
    const std::vector<int> surveyed = std::exchange(plan->chosen, {});
    for (int& channel : plan->wiring.channels) {
        if (channel == Wiring::none)
            continue;
        plan->chosen.push_back(surveyed[channel]);
        channel = static_cast<int>(plan->chosen.size()) - 1;
    }
    return plan;
}

void apply_saved_setup(const CaptureFile& file, const Assignments& overrides, Setup& setup) {
    const std::string& path = file.path;
    const bool other_module = std::any_of(overrides.begin(), overrides.end(),
                                          [](const Assignment& given) { return given.name == "module"; });
    for (Assignment saved : file.saved_setup) {
        if (other_module && (saved.name == "module" || saved.name == "chip" || saved.name == "rom"))
            continue;
        if (saved.name == "module" && is_module_file(saved.value))
            saved.value = path_beside(path, saved.value);
        // Later versions may save more.
        if (find_setting(saved.name) != nullptr)
            at_place(path + ": the saved set-up", [&] { setup.set(saved.name, saved.value); });
    }
}

} // namespace

std::shared_ptr<const SourcePlan> plan_capture(const std::string& path, const Setup& setup,
                                               const Progress& progress) {
    return plan_file(open_capture(path, setup.resolution), setup, progress);
}

std::shared_ptr<const SourcePlan> plan_lone_capture(const std::string& path, const Assignments& overrides,
                                                    Setup& setup, const Progress& progress) {
    setup.set_all(overrides);
    std::shared_ptr<const CaptureFile> file = open_capture(path, setup.resolution);
    if (!file->saved_setup.empty()) {
        apply_saved_setup(*file, overrides, setup);
        setup.set_all(overrides);
    }
    return plan_file(std::move(file), setup, progress);
}

} // namespace lcdsim
