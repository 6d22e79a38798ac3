#include "frontend/models/run/loader.hpp"

#include "frontend/models/run/options.hpp"
#include "frontend/models/run/program_script.hpp"
#include "frontend/models/run/scenario_text.hpp"
#include "scenarios/late_start.hpp"
#include "scenarios/script/input.hpp"
#include "sources/capture/reader.hpp"
#include "sources/firmware/firmware.hpp"
#include "support/error.hpp"
#include "support/path.hpp"
#include <numeric>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace lcdsim {
namespace {

Survey survey_start(const CaptureFile& file, const Progress& progress) {
    constexpr std::size_t most_changes = 400'000;
    constexpr int most_batches = 4000;
    std::vector<int> chosen(std::min(file.signals.size(), most_channels));
    std::iota(chosen.begin(), chosen.end(), 0);
    Survey survey({file.signals.begin(), file.signals.begin() + static_cast<std::ptrdiff_t>(chosen.size())});
    const std::unique_ptr<CaptureReader> reader = file.stream(chosen);
    for (int batch = 0; batch < most_batches && survey.weight() < most_changes && reader->survey(survey);
         ++batch) {
        if (progress)
            progress(reader->progress());
    }
    return survey;
}

} // namespace

std::shared_ptr<const SourcePlan> PlanCache::plan(const std::string& key, const std::string& path,
                                                  const Setup& setup, const Progress& progress) {
    const std::lock_guard lock(mutex_);
    if (!plan_ || key_ != key + path) {
        plan_ = plan_firmware(path, setup, progress);
        key_ = key + path;
    }
    return plan_;
}

Recipe::Recipe(const Document& document, std::shared_ptr<PlanCache> cache, std::shared_ptr<Program> running)
    : source(document.is_scenario() ? "" : document.path()), text_name(document.text_name()),
      text(document.text()), set_up(document.set_up), plans(std::move(cache)), program(std::move(running)) {}

Script Recipe::script(const Progress& progress, bool runs_on) const {
    if (program)
        return with_program(parse_script(text, text_name, {set_up}), *program, runs_on,
                            values_of(set_up_in(text), "module").empty());
    std::string key;
    for (const Assignments& options : {set_up_in(source.empty() ? text : ""), set_up}) {
        for (const Assignment& option : options)
            key += is_condition(option.name) && option.name != "vdd"
                       ? ""
                       : option.name + " " + option.value + "\n";
    }
    LoadOptions options{set_up,
                        [&](const std::string& path, const Setup& setup, const Progress& planning) {
                            return plans->plan(key, path, setup, planning);
                        },
                        progress};
    if (source.empty())
        return parse_script(text, text_name, options);
    Script loaded = load_input(source, options);
    for (Statement& statement : parse_more(loaded, text, text_name, 1))
        loaded.statements.push_back(std::move(statement));
    return loaded;
}

std::unique_ptr<Debugger> Recipe::run(const std::optional<Corner>& corner, std::optional<Time> pause_at,
                                      const Progress& progress) const {
    Script loaded = script(progress, true);
    ReplayOptions options{.pause_at = pause_at, .progress = progress};
    if (corner) {
        apply_corner(*corner, loaded, options);
    } else {
        start_late_if_need_be(loaded, progress);
    }
    return std::make_unique<Debugger>(std::move(loaded), options);
}

std::optional<Survey> Recipe::raw_channels(const Progress& progress) const {
    if (source.empty())
        return std::nullopt;
    Setup setup;
    try {
        setup.set_all(set_up);
        return survey_start(*open_capture(source, {setup.resolution, setup.time_unit}), progress);
    } catch (const InputError&) {
        // It may be firmware.
    }
    try {
        return survey_firmware(source, setup, progress);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace lcdsim
