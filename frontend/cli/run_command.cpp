#include "frontend/cli/commands.hpp"
#include "frontend/cli/terminal.hpp"
#include "frontend/models/preview.hpp"
#include "frontend/reports/gif_recorder.hpp"
#include "panel/pictures/png_file.hpp"
#include "panel/pictures/svg_file.hpp"
#include "sources/capture/vcd_writer.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/path.hpp"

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

Report replay_and_export(Script script, const Arguments& arguments, ProgressBar& bar) {
    check_outputs(arguments, script);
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
    bar.clear();
    Report report = replay.report();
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
    if (!arguments.junit.empty())
        write_file(arguments.junit, report_junit(report));
    return report;
}

} // namespace

void check_outputs(const Arguments& arguments, const Script& script) {
    std::vector<std::string> earlier;
    for (const std::string& path :
         {arguments.junit, arguments.png, arguments.svg, arguments.gif, arguments.vcd}) {
        if (path.empty())
            continue;
        for (const std::string& input : script.files) {
            if (is_same_file(path, input))
                refuse("{}: is an input of this run, and would be replaced; choose another name", path);
        }
        const bool repeated = std::count(earlier.begin(), earlier.end(), absolute_path(path)) > 0;
        if (repeated && !path.starts_with("/dev/"))
            refuse("{}: is named for two outputs", path);
        earlier.push_back(absolute_path(path));
        const OutputFile trial(path);
    }
    if (!arguments.png.empty())
        canvas_for(*script.hardware.module, arguments.picture);
}

int run_command(const Arguments& arguments) {
    ProgressBar bar(!arguments.trace);
    const Report report = replay_and_export(
        load_input(arguments.subject, arguments.load_options(bar.callback())), arguments, bar);
    print(stdout, arguments.json ? report_json(report) : report_text(report, style_for(stdout)));
    return report.passed() ? exit_status::passed : exit_status::failed;
}

int show_command(const Arguments& arguments) {
    const PreviewScenario scenario =
        to_scenario({arguments.setup, arguments.rows, {}, arguments.cursor, arguments.blink});
    if (!scenario.problems.empty())
        refuse("{}", scenario.problems.front());
    ProgressBar bar(false);
    Script script = parse_script(scenario.text, "show", arguments.load_options(nullptr));
    script.files.clear();
    const Report report = replay_and_export(std::move(script), arguments, bar);
    std::string text = screen_box(report.display);
    for (const Diagnostic& diagnostic : report.diagnostics)
        text += diagnostic_text(diagnostic, style_for(stdout));
    print(stdout, arguments.json ? report_json(report) : text);
    return report.passed() ? exit_status::passed : exit_status::failed;
}

} // namespace lcdsim
