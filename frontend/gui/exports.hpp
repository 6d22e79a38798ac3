#pragma once

#include "frontend/gui/file_dialog.hpp"
#include "frontend/models/job.hpp"
#include "scenarios/script/script.hpp"

namespace lcdsim {

enum class ExportKind : std::uint8_t { Scenario, Png, Svg, Gif };

/// What a mode has on show.
struct Exportable {
    Display display;
    Activations activations;
    Script script; ///< Replayed for a GIF.
    std::function<std::string(const std::string& path)> scenario_text;
};

/// Asks where, and saves on another thread.
class Exporter {
public:
    void ask(FileDialog& dialog, ExportKind kind, Exportable subject);
    /// Its result is the path that was written.
    Job<std::string> job;
};

} // namespace lcdsim
