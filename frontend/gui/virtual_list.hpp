#pragma once

#include "frontend/gui/widgets.hpp"

namespace lcdsim {

/// A list of any length that draws only what shows. It scrolls by whole rows: ImGui's own scrolling is in
/// floating-point pixels, which run out of precision at a million rows.
class VirtualList {
public:
    struct Row {
        std::size_t index;
        ImVec2 at; ///< Of its text.
        float width;
        bool hovered;
    };

    /// Fills the rest of the pane, and scrolls to `current` whenever that changes. Returns the row that was
    /// clicked.
    std::optional<std::size_t> draw(std::size_t count, std::optional<std::size_t> current,
                                    const std::function<void(const Row&)>& draw_row);

private:
    void scrollbar(Area track, double count, double visible);

    double top_ = 0;
    std::optional<std::size_t> followed_;
};

} // namespace lcdsim
