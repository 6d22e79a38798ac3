#include "frontend/gui/preview/panels.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {

bool GlyphEditor::draw_grid(GlyphRows& rows, float pitch) {
    const ImVec2 at = ImGui::GetCursorScreenPos();
    ImGui::InvisibleButton("grid", {5 * pitch, 8 * pitch});
    draw_dots(at, rows, pitch, colour::accent, colour::control);
    const ImVec2 dot = (ImGui::GetMousePos() - at) * (1 / pitch);
    if (!ImGui::IsItemActive() || dot.x < 0 || dot.x >= 5 || dot.y < 0 || dot.y >= 8)
        return false;
    std::uint8_t& row = rows[static_cast<std::size_t>(dot.y)];
    const auto bit = static_cast<std::uint8_t>(0x10 >> static_cast<int>(dot.x));
    // The first dot decides whether a drag draws or erases.
    if (ImGui::IsItemActivated())
        painting_lit_ = (row & bit) == 0;
    const bool changes = ((row & bit) != 0) != painting_lit_;
    if (changes)
        row ^= bit;
    return changes;
}

bool GlyphEditor::draw(std::array<GlyphRows, 8>& glyphs) {
    const float width =
        std::floor(std::min(em(2.6F), (ImGui::GetContentRegionAvail().x - 7 * em(0.25F)) / 8));
    const float small = std::max(1.0F, std::floor(width / 9));
    for (std::size_t number = 0; number < glyphs.size(); ++number) {
        if (number > 0)
            ImGui::SameLine(0, em(0.25F));
        const ImVec2 at = ImGui::GetCursorScreenPos();
        ImGui::PushID(static_cast<int>(number));
        if (toggle_button("", number == chosen_, {width, 11 * small}))
            chosen_ = static_cast<std::uint8_t>(number);
        tooltip(fmt::format("Glyph {0}; type \\{0} to use it.", number));
        ImGui::PopID();
        draw_dots(at + ImVec2{(width - 5 * small) / 2, 1.5F * small}, glyphs[number], small, colour::accent,
                  colour::faded(colour::well, 150));
    }
    GlyphRows& rows = glyphs[chosen_];
    const GlyphRows before = rows;
    const ImVec2 room = ImGui::GetContentRegionAvail();
    draw_grid(rows, std::clamp(std::floor(std::min(room.y / 8, (room.x - em(10)) / 5)), em(0.7F), em(2.4F)));
    ImGui::SameLine(0, em(0.9F));
    ImGui::BeginGroup();
    if (ImGui::Button("Insert in the text", {-1, 0}))
        insert = chosen_;
    if (ImGui::Button("Copy as C array", {-1, 0}))
        ImGui::SetClipboardText(glyph_as_c_array(chosen_, rows).c_str());
    if (ImGui::Button("Copy as scenario", {-1, 0}))
        ImGui::SetClipboardText(glyph_as_scenario(chosen_, rows).c_str());
    if (ImGui::Button("Invert", {-1, 0})) {
        for (std::uint8_t& row : rows)
            row ^= 0x1F;
    }
    if (ImGui::Button("Clear", {-1, 0}))
        rows = {};
    ImGui::EndGroup();
    return rows != before;
}

} // namespace lcdsim
