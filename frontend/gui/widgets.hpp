// Users' text goes through these, never into an ImGui label or format string, where ## and % mean something.
#pragma once

#include "diagnosis/rule.hpp"
#include "frontend/gui/theme.hpp"
#include "frontend/gui/toolkit.hpp"

#include <fmt/core.h>
#include <functional>
#include <span>

inline ImVec2 operator+(ImVec2 a, ImVec2 b) {
    return {a.x + b.x, a.y + b.y};
}
inline ImVec2 operator-(ImVec2 a, ImVec2 b) {
    return {a.x - b.x, a.y - b.y};
}
inline ImVec2 operator*(ImVec2 a, float factor) {
    return {a.x * factor, a.y * factor};
}

namespace lcdsim {

/// A rectangle of the window.
struct Area {
    ImVec2 at;
    ImVec2 size;

    ImVec2 end() const { return at + size; }
    /// Cuts a strip off this area and returns it.
    Area take_top(float height);
    Area take_bottom(float height);
    Area take_left(float width);
};

/// Divides `area` at `share` with a bar that can be dragged, and returns the left or the upper part.
Area split(const char* id, Area& area, bool sideways, float& share, float least_first, float least_second);

/// A child window over `area`, for as long as this lives.
class Pane {
public:
    Pane(const char* id, Area area, ImU32 background = colour::panel, ImGuiWindowFlags flags = 0);
    ~Pane() { ImGui::EndChild(); }
    Pane(const Pane&) = delete;
    Pane& operator=(const Pane&) = delete;
};

void text(std::string_view words, ImU32 colour = colour::text, ImFont* font = nullptr);
void wrapped_text(std::string_view words, ImU32 colour = colour::text);
void heading(std::string_view words);
/// For the item before it.
void tooltip(std::string_view words);
void show_tooltip(std::string_view words);
/// Draws text at a place, cut off at `width`.
void draw_text(ImVec2 at, std::string_view words, ImU32 colour, float width = 1e5F, ImFont* font = nullptr);
float text_width(std::string_view words, ImFont* font = nullptr);

/// A row of tabs; true if the choice changed.
bool tabs(std::span<const std::string> names, int& chosen);
/// A label, with the next item beside it filling the line.
void field(std::string_view label, float label_width = 6.2F);
/// A drop-down list; true if the choice changed.
bool choose(const char* id, std::span<const std::string> names, int& chosen);
/// A bar that fills from the left, with its value on it; true if that changed.
bool slider(const char* id, double& value, double least, double most, const char* format,
            bool logarithmic = false);
/// A button that shows whether it is on.
bool toggle_button(const char* label, bool on, ImVec2 size = {});

/// Five dots across, `pitch` apart. Unlit dots are left out if `unlit` is 0.
void draw_dots(ImVec2 at, std::span<const std::uint8_t> rows, float pitch, ImU32 lit, ImU32 unlit = 0);

inline ImU32 colour_of(Level level) {
    return level == Level::Error ? colour::error : colour::warning;
}

} // namespace lcdsim
