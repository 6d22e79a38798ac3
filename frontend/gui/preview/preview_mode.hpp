#pragma once

#include "frontend/gui/exports.hpp"
#include "frontend/gui/glass_view.hpp"
#include "frontend/gui/preview/panels.hpp"
#include "frontend/models/saved_settings.hpp"

namespace lcdsim {

/// Type text and see it. What shows is the replay of the scenario that "Save as a scenario" writes.
class PreviewMode {
public:
    /// `given` are the command line's options, which replace the remembered ones.
    PreviewMode(SavedSettings& settings, const Assignments& given);

    void draw(Area area, float pixels_per_mm);
    Exportable exportable() const;
    std::string status() const;
    /// Seconds until the picture next changes by itself.
    std::optional<double> next_change() const;

private:
    struct Shown {
        std::string scenario;
        Script script;
        Report report;
        std::vector<std::string> problems;
    };

    Shown replay(std::size_t slot) const;
    void rebuild();
    bool draw_sidebar();
    void draw_zoom(float pixels_per_mm);
    void draw_glass(Area area);
    bool draw_rows();
    void insert(std::uint8_t code);
    Activations activations(const Shown& shown) const;

    SavedSettings& settings_;
    std::vector<Family> families_;
    std::vector<Shown> shown_;
    std::array<ModulePicker, 2> pickers_;
    std::array<GlassView, 2> views_;
    GlyphEditor editor_;
    int edited_part_ = 0;
    std::size_t caret_row_ = 0;
    int caret_ = -1; ///< A byte offset; -1 is the row's end.
    double fitted_scale_ = 10;
};

} // namespace lcdsim
