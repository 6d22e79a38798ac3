#pragma once

#include "frontend/arguments.hpp"
#include "frontend/gui/debug/debug_mode.hpp"
#include "frontend/gui/preview/preview_mode.hpp"

namespace lcdsim {

/// The window's contents and its loop, which sleeps while nothing changes.
class App {
public:
    App(Window& window, SavedSettings& settings, const Arguments& arguments, std::string first_message);

    void run();

private:
    enum Mode : std::uint8_t { Previewing, Debugging };

    void open(const std::string& path);
    void ask_to_open();
    void ask_to_save(ExportKind kind);
    void copy_state();
    void change_scale(float factor);
    void handle_key(KeyPress press);
    void draw(const Input& input);
    void draw_menus();
    void draw_status(Area area);
    void draw_shortcuts();
    /// How long the loop may sleep before the next frame is due; none if nothing will change by itself.
    std::optional<double> seconds_to_next_frame() const;
    float scale() const;

    Window& window_;
    SavedSettings& settings_;
    PreviewMode preview_;
    DebugMode debug_;
    FileDialog dialog_;
    Exporter exporter_;
    std::string message_;
    int mode_ = Previewing;
    float themed_scale_ = 0;
    bool showing_shortcuts_ = false;
    bool quitting_ = false;
};

} // namespace lcdsim
