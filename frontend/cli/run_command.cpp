#include "frontend/cli/batch.hpp"
#include "frontend/cli/commands.hpp"
#include "frontend/cli/terminal.hpp"
#include "frontend/models/design/glyphs.hpp"
#include "frontend/models/design/preview.hpp"
#include "frontend/reports/gif_recorder.hpp"
#include "panel/pictures/png_file.hpp"
#include "panel/pictures/svg_file.hpp"
#include "scenarios/late_start.hpp"
#include "scenarios/timing_advice.hpp"
#include "sources/capture/vcd_writer.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/path.hpp"

#include <optional>
#include <string>
#include <utility>

namespace lcdsim {
namespace {

class Tracer : public Observer {
public:
    explicit Tracer(std::FILE* stream) : stream_(stream) {}

    void follow(const Script& script) { script_ = &script; }
    void transferred(const Transaction& transaction) override {
        print(stream_, trace_line(transaction, script_->hardware, script_->places));
    }

private:
    std::FILE* stream_;
    const Script* script_ = nullptr;
};

void save_pictures(const Replay& replay, const Arguments& arguments) {
    if (arguments.png.empty() && arguments.svg.empty())
        return;
    const Display& display = replay.bench().display();
    const Activations dots =
        arguments.settle ? display.settled_activations(replay.bench().now()) : replay.final_activations();
    if (!arguments.png.empty())
        write_png(arguments.png, render(display, dots, arguments.picture));
    if (!arguments.svg.empty())
        write_file(arguments.svg, to_svg(display, dots, arguments.picture.framing));
}

std::string cures_for(const std::u32string& missing) {
    std::string cures;
    if (const Words roms = roms_with(missing); !roms.empty())
        cures += "\n  --rom " + join(roms, " or --rom ") + " has what is missing";
    if (const std::optional<GlyphRows> dots = custom_glyph_for(missing[0]))
        cures += "\n  as a custom glyph, in a scenario, it is \\0 after: " +
                 join(split_words(glyph_as_scenario(0, *dots)), " ");
    return cures.empty() ? "\n  no ROM has it: draw it with `glyph` in a scenario, or in lcdsim-gui" : cures;
}

Report replay_and_export(Script script, const Arguments& arguments, ProgressBar& bar) {
    check_outputs(arguments, script.files);
    if (!arguments.png.empty())
        canvas_for(*script.hardware.module, arguments.picture);
    ReplayOptions options;
    options.with_glass = !arguments.png.empty() || !arguments.svg.empty() || !arguments.gif.empty();
    options.picture = arguments.picture;
    options.progress = bar.callback();
    Tracer tracer(arguments.json ? stderr : stdout);
    std::optional<VcdWriter> vcd;
    std::optional<GifRecorder> gif;
    if (arguments.trace)
        options.observers.push_back(&tracer);
    if (!arguments.vcd.empty())
        options.observers.push_back(&vcd.emplace(arguments.vcd, script.setup));
    if (!arguments.gif.empty())
        options.observers.push_back(&gif.emplace(arguments.gif, script.hardware.module, arguments.picture));

    Replay replay(std::move(script), options);
    tracer.follow(replay.script());
    replay.run();
    Report report = replay.report();
    advise_on_timing(replay.script(), report, options.progress);
    bar.clear();
    save_pictures(replay, arguments);
    if (vcd)
        vcd->commit(report.display, report.time);
    if (gif) {
        gif->commit(report.display, report.time + (replay.ends_on_named_instant() ? Time{} : gif_afterglow));
        if (gif->was_cut())
            report.notes.push_back({fmt::format("the GIF ends at the limit of {}",
                                                format_duration(GifFile::frame_time * limits::gif_frames)),
                                    true});
    }

    return report;
}

} // namespace

InputResult run_script(Script script, const Arguments& arguments, JunitReport* junit,
                       const std::string& suite) {
    ProgressBar bar(!arguments.trace);
    const Report report = replay_and_export(std::move(script), arguments, bar);
    if (junit != nullptr)
        junit->add(suite, report);
    return {report.passed(), arguments.json ? report_json(report) : report_text(report, style_for(stdout))};
}

int run_command(const Arguments& arguments) {
    return run_batch(arguments, [&](const std::string& path, JunitReport& junit, const std::string& suite) {
        Script script = load_input(path, arguments.load_options(ProgressBar(!arguments.trace).callback()));
        start_late_if_need_be(script, ProgressBar(!arguments.trace).callback());
        return run_script(std::move(script), arguments, &junit, suite);
    });
}

int show_command(const Arguments& arguments) {
    const PreviewScenario scenario =
        to_scenario({arguments.setup, arguments.rows, {}, arguments.cursor, arguments.blink});
    if (!scenario.missing.empty() && scenario.problems.front().starts_with("ROM"))
        refuse("{}{}", scenario.problems.front(), cures_for(scenario.missing));
    if (!scenario.problems.empty())
        refuse("{}", scenario.problems.front());
    ProgressBar bar(false);
    Script script = parse_script(scenario.text, "show", arguments.load_options(nullptr));
    script.files.clear();
    const Report report = replay_and_export(std::move(script), arguments, bar);
    if (!arguments.junit.empty()) {
        JunitReport junit;
        junit.add(report.input, report);
        write_file(arguments.junit, junit.xml());
    }
    std::string text = screen_box(report.display);
    for (const Diagnostic& diagnostic : report.diagnostics)
        text += diagnostic_text(diagnostic, style_for(stdout));
    print(stdout, arguments.json ? report_json(report) : text);
    return report.passed() ? exit_status::passed : exit_status::failed;
}

} // namespace lcdsim
