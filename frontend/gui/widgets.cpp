#include "frontend/gui/widgets.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {

Area Area::take_top(float height) {
    const Area strip{at, {size.x, std::floor(height)}};
    at.y += strip.size.y;
    size.y -= strip.size.y;
    return strip;
}

Area Area::take_bottom(float height) {
    size.y -= std::floor(height);
    return {{at.x, at.y + size.y}, {size.x, std::floor(height)}};
}

Area Area::take_left(float width) {
    const Area strip{at, {std::floor(width), size.y}};
    at.x += strip.size.x;
    size.x -= strip.size.x;
    return strip;
}

Area split(const char* id, Area& area, bool sideways, float& share, float least_first, float least_second) {
    const Area whole = area;
    const float length = std::max(1.0F, sideways ? area.size.x : area.size.y);
    const float fit = std::min(1.0F, length / (least_first + least_second + em(1)));
    const float first_length = std::clamp(share * length, least_first * fit, length - least_second * fit);
    const Area first = sideways ? area.take_left(first_length) : area.take_top(first_length);
    const Area bar = sideways ? area.take_left(em(0.3F)) : area.take_top(em(0.3F));
    ImGui::SetCursorScreenPos(bar.at);
    ImGui::InvisibleButton(id, {std::max(bar.size.x, 1.0F), std::max(bar.size.y, 1.0F)});
    if (ImGui::IsItemHovered() || ImGui::IsItemActive()) {
        ImGui::SetMouseCursor(sideways ? ImGuiMouseCursor_ResizeEW : ImGuiMouseCursor_ResizeNS);
        ImGui::GetWindowDrawList()->AddRectFilled(bar.at, bar.end(), colour::hovered);
    }
    const ImVec2 mouse = ImGui::GetMousePos() - whole.at;
    if (ImGui::IsItemActive())
        share = std::clamp((sideways ? mouse.x : mouse.y) / length, 0.05F, 0.95F);
    return first;
}

Pane::Pane(const char* id, Area area, ImU32 background, ImGuiWindowFlags flags) {
    ImGui::GetWindowDrawList()->AddRectFilled(area.at, area.end(), background, em(0.25F));
    ImGui::SetCursorScreenPos(area.at);
    begin_child(id, {std::max(area.size.x, 1.0F), std::max(area.size.y, 1.0F)}, true, flags);
}

void text(std::string_view words, ImU32 colour, ImFont* font) {
    const std::string safe = printable(words);
    ImGui::PushFont(font);
    ImGui::PushStyleColor(ImGuiCol_Text, colour);
    ImGui::TextUnformatted(safe.c_str());
    ImGui::PopStyleColor();
    ImGui::PopFont();
}

void wrapped_text(std::string_view words, ImU32 colour) {
    ImGui::PushTextWrapPos(0);
    text(words, colour);
    ImGui::PopTextWrapPos();
}

void heading(std::string_view words) {
    text(words, colour::faint, bold_font());
}

void show_tooltip(std::string_view words) {
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(em(32));
    text(words);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

void tooltip(std::string_view words) {
    if (ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) && !ImGui::IsItemActive())
        show_tooltip(words);
}

void draw_text(ImVec2 at, std::string_view words, ImU32 colour, float width, ImFont* font) {
    if (words.empty() || width <= 0)
        return;
    const ImVec4 clip{at.x, at.y - em(1), at.x + width, at.y + em(2)};
    ImGui::GetWindowDrawList()->AddText(font, 0, at, colour, words.data(), words.data() + words.size(), 0,
                                        &clip);
}

float text_width(std::string_view words, ImFont* font) {
    return (font != nullptr ? font : ImGui::GetFont())
        ->CalcTextSizeA(em(1), 1e9F, 0, words.data(), words.data() + words.size())
        .x;
}

bool tabs(std::span<const std::string> names, int& chosen) {
    const int before = chosen = std::clamp(chosen, 0, static_cast<int>(names.size()) - 1);
    for (int index = 0; index < static_cast<int>(names.size()); ++index) {
        if (index > 0)
            ImGui::SameLine(0, em(1));
        const ImVec2 at = ImGui::GetCursorScreenPos();
        const ImVec2 size{text_width(names[index], bold_font()), ImGui::GetFrameHeight()};
        ImGui::PushID(index);
        if (ImGui::InvisibleButton("tab", size))
            chosen = index;
        ImGui::PopID();
        draw_text(at + ImVec2{0, ImGui::GetStyle().FramePadding.y}, names[index],
                  index == chosen || ImGui::IsItemHovered() ? colour::text : colour::faint, size.x + 1,
                  bold_font());
        if (index == chosen)
            ImGui::GetWindowDrawList()->AddRectFilled({at.x, at.y + size.y - em(0.13F)}, at + size,
                                                      colour::accent);
    }
    return chosen != before;
}

void field(std::string_view label, float label_width) {
    const float start = ImGui::GetCursorPosX();
    ImGui::AlignTextToFramePadding();
    text(label);
    ImGui::SameLine();
    ImGui::SetCursorPosX(start + em(label_width));
    ImGui::SetNextItemWidth(-1);
}

bool choose(const char* id, std::span<const std::string> names, int& chosen) {
    const int before = chosen;
    const ImVec2 at = ImGui::GetCursorScreenPos() + ImGui::GetStyle().FramePadding;
    const float width = ImGui::CalcItemWidth();
    if (ImGui::BeginCombo(id, "", ImGuiComboFlags_HeightLarge)) {
        for (int index = 0; index < static_cast<int>(names.size()); ++index) {
            ImGui::PushID(index);
            const ImVec2 row = ImGui::GetCursorScreenPos();
            if (ImGui::Selectable("", index == chosen, 0,
                                  {std::max(text_width(names[index]), width - em(1)), 0}))
                chosen = index;
            draw_text(row, printable(names[index]), colour::text);
            ImGui::PopID();
        }
        ImGui::EndCombo();
    }
    if (chosen >= 0 && chosen < static_cast<int>(names.size()))
        draw_text(at, printable(names[chosen]), colour::text, width - em(2.1F));
    return chosen != before;
}

bool slider(const char* id, double& value, double least, double most, const char* format, bool logarithmic) {
    const auto warp = [logarithmic](double x) { return logarithmic ? std::log1p(x) : x; };
    const Area bar{ImGui::GetCursorScreenPos(),
                   {std::max(ImGui::CalcItemWidth(), 1.0F), ImGui::GetFrameHeight()}};
    const double before = value;
    ImGui::InvisibleButton(id, bar.size);
    std::array<char, 32> label{};
    if (ImGui::IsItemActive()) {
        const double warped =
            std::lerp(warp(least), warp(most),
                      std::clamp<double>((ImGui::GetMousePos().x - bar.at.x) / bar.size.x, 0, 1));
        // Through the label, so that the value is the one that shows.
        static_cast<void>(
            std::snprintf(label.data(), label.size(), format, logarithmic ? std::expm1(warped) : warped));
        value = std::strtod(label.data(), nullptr) + 0.0;
    }
    static_cast<void>(std::snprintf(label.data(), label.size(), format, value));
    const auto filled =
        static_cast<float>(std::clamp((warp(value) - warp(least)) / (warp(most) - warp(least)), 0.0, 1.0)) *
        bar.size.x;
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(bar.at, bar.end(),
                       ImGui::GetColorU32(ImGui::IsItemHovered() ? colour::hovered : colour::control),
                       em(0.2F));
    list.AddRectFilled(bar.at, bar.at + ImVec2{filled, bar.size.y},
                       ImGui::GetColorU32(colour::faded(colour::accent, 52)), em(0.2F));
    draw_text(bar.at + ImVec2{std::floor((bar.size.x - text_width(label.data())) / 2),
                              ImGui::GetStyle().FramePadding.y},
              label.data(), ImGui::GetColorU32(colour::text));
    return value != before;
}

bool toggle_button(const char* label, bool on, ImVec2 size) {
    ImGui::PushStyleColor(ImGuiCol_Button, on ? colour::selected : colour::control);
    ImGui::PushStyleColor(ImGuiCol_Text, on ? colour::accent : colour::text);
    const bool pressed = ImGui::Button(label, size);
    ImGui::PopStyleColor(2);
    return pressed;
}

void draw_dots(ImVec2 at, std::span<const std::uint8_t> rows, float pitch, ImU32 lit, ImU32 unlit) {
    const float size = pitch >= 4 ? pitch - std::ceil(pitch / 12) : pitch;
    const ImVec2 origin{std::floor(at.x), std::floor(at.y)};
    for (std::size_t y = 0; y < rows.size(); ++y) {
        for (int x = 0; x < 5; ++x) {
            const ImVec2 corner = origin + ImVec2{static_cast<float>(x), static_cast<float>(y)} * pitch;
            ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + ImVec2{size, size},
                                                      (rows[y] >> (4 - x) & 1) != 0 ? lit : unlit);
        }
    }
}

} // namespace lcdsim
