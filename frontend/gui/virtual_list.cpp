#include "frontend/gui/virtual_list.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lcdsim {

void VirtualList::scrollbar(Area track, double count, double visible) {
    if (count <= visible)
        return;
    const float thumb =
        std::min(track.size.y - 1, std::max(em(1.5F), static_cast<float>(track.size.y * visible / count)));
    ImGui::SetCursorScreenPos(track.at);
    ImGui::InvisibleButton("scrollbar", track.size);
    if (ImGui::IsItemActive())
        top_ = std::clamp<double>((ImGui::GetMousePos().y - track.at.y - thumb / 2) / (track.size.y - thumb),
                                  0, 1) *
               (count - visible);
    const ImVec2 at =
        track.at + ImVec2{em(0.25F), static_cast<float>((track.size.y - thumb) * top_ / (count - visible))};
    ImGui::GetWindowDrawList()->AddRectFilled(at, at + ImVec2{em(0.45F), thumb},
                                              ImGui::IsItemHovered() ? colour::faint : colour::hovered,
                                              em(0.25F));
}

std::optional<std::size_t> VirtualList::draw(std::size_t count, std::optional<std::size_t> current,
                                             const std::function<void(const Row&)>& draw_row) {
    Area track{ImGui::GetCursorScreenPos(), ImGui::GetContentRegionAvail()};
    const float height = std::floor(em(1.25F));
    if (track.size.y < height || track.size.x < em(2))
        return std::nullopt;
    const Area rows = track.take_left(track.size.x - em(0.7F));
    const double visible = std::floor(rows.size.y / height);
    const bool clicked = ImGui::InvisibleButton("rows", rows.size);
    const bool hovered = ImGui::IsItemHovered();
    if (hovered)
        top_ -= 3 * ImGui::GetIO().MouseWheel;
    if (std::exchange(followed_, current) != current && current) {
        const auto wanted = static_cast<double>(*current);
        if (wanted < top_ || wanted > top_ + visible - 1)
            top_ = wanted - std::floor(visible / 2);
    }
    top_ = std::clamp(top_, 0.0, std::max(0.0, static_cast<double>(count) - visible));
    scrollbar(track, static_cast<double>(count), visible);

    std::optional<std::size_t> result;
    const auto first = static_cast<std::size_t>(top_);
    for (std::size_t index = first; index < std::min(count, first + static_cast<std::size_t>(visible));
         ++index) {
        const ImVec2 at = rows.at + ImVec2{0, static_cast<float>(index - first) * height};
        const ImVec2 end = at + ImVec2{rows.size.x, height};
        const bool under_mouse = hovered && ImGui::IsMouseHoveringRect(at, end);
        if (index == current || under_mouse)
            ImGui::GetWindowDrawList()->AddRectFilled(
                at, end, index == current ? colour::selected : colour::control, em(0.15F));
        draw_row({index, at + ImVec2{0, std::floor(em(0.12F))}, rows.size.x, under_mouse});
        if (under_mouse && clicked)
            result = index;
    }
    return result;
}

} // namespace lcdsim
