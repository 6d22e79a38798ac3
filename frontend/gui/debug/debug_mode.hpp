#pragma once

#include "frontend/gui/debug/views.hpp"
#include "frontend/gui/exports.hpp"
#include "frontend/gui/glass_view.hpp"
#include "frontend/models/saved_settings.hpp"

namespace lcdsim {

/// Lays the debugger's views out.
class DebugMode {
public:
    DebugMode(SavedSettings& settings, Assignments options)
        : session(std::move(options)), settings_(settings) {}

    /// Returns true if the user asks to save a scenario.
    bool draw(Area area);
    void handle_key(KeyPress press);
    std::optional<Exportable> exportable() const;
    /// The module at the present instant, in the form of `lcdsim run --json`.
    std::string state_json() const;
    std::string status() const;
    bool is_animating() const;

    Session session;

private:
    void draw_banner(Area& area);
    void draw_glass(Area area);
    bool draw_lower_tabs();

    SavedSettings& settings_;
    GlassView glass_;
    TransactionList transactions_;
    SourceView source_;
    Waveform waveform_;
    BreakpointsView breakpoints_;
    ConsoleView console_;
    CornersView corners_;
    WiringView wiring_;
    std::string tabs_chosen_for_;
    int left_tab_ = 0;
    int middle_tab_ = 0;
    int lower_tab_ = 0;
    int unit_ = 0;
};

} // namespace lcdsim
