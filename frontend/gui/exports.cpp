#include "frontend/gui/exports.hpp"

#include "frontend/reports/gif_recorder.hpp"
#include "panel/pictures/png_file.hpp"
#include "panel/pictures/svg_file.hpp"
#include "scenarios/replay.hpp"
#include "support/error.hpp"
#include "support/path.hpp"

namespace lcdsim {
namespace {

void save_gif(const std::string& path, const Script& script, const Progress& progress) {
    GifRecorder recorder(path, script.hardware.module, {Framing::Desk, 10});
    Replay replay(script,
                  {.with_glass = true, .write_files = false, .observers = {&recorder}, .progress = progress});
    replay.run();
    recorder.commit(replay.bench().display(), replay.bench().now() + gif_afterglow);
}

} // namespace

void Exporter::ask(FileDialog& dialog, ExportKind kind, Exportable subject) {
    constexpr std::array<std::pair<const char*, const char*>, 4> kinds{
        {{"Save as a scenario", "screen.lcd"},
         {"Save a picture", "screen.png"},
         {"Save a drawing, in millimetres", "screen.svg"},
         {"Save an animation", "screen.gif"}}};
    const auto& [title, name] = kinds[static_cast<std::size_t>(kind)];
    dialog.open(
        title, name,
        [this, kind, what = std::make_shared<Exportable>(std::move(subject))](const std::string& path) {
            for (const std::string& input : what->script.files) {
                if (is_same_file(path, input))
                    refuse("That file is an input of this run. Choose another name.");
            }
            if (job.running())
                refuse("The last file is still being saved.");
            const OutputFile trial(path);
            job.start([kind, what, path,
                       scenario = kind == ExportKind::Scenario ? what->scenario_text(path)
                                                               : ""](const Progress& progress) {
                switch (kind) {
                case ExportKind::Scenario: write_file(path, scenario); break;
                case ExportKind::Png: write_png(path, render(what->display, what->activations, {})); break;
                case ExportKind::Svg:
                    write_file(path, to_svg(what->display, what->activations, Framing::Module));
                    break;
                case ExportKind::Gif: save_gif(path, what->script, progress); break;
                }
                return path;
            });
        });
}

} // namespace lcdsim
