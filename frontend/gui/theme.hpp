#pragma once

#include <imgui.h>

namespace lcdsim {

namespace colour {
inline constexpr ImU32 backdrop = IM_COL32(0x12, 0x14, 0x18, 255);
inline constexpr ImU32 panel = IM_COL32(0x1C, 0x1F, 0x26, 255);
inline constexpr ImU32 well = IM_COL32(0x15, 0x17, 0x1C, 255);
inline constexpr ImU32 control = IM_COL32(0x2B, 0x30, 0x3A, 255);
inline constexpr ImU32 hovered = IM_COL32(0x39, 0x40, 0x4D, 255);
inline constexpr ImU32 text = IM_COL32(0xDC, 0xE0, 0xE6, 255);
inline constexpr ImU32 faint = IM_COL32(0x8A, 0x93, 0xA2, 255);
inline constexpr ImU32 accent = IM_COL32(0xB2, 0xD6, 0x45, 255);
inline constexpr ImU32 selected = IM_COL32(0x3A, 0x47, 0x24, 255);
inline constexpr ImU32 info = IM_COL32(0x6F, 0xB6, 0xF2, 255);
inline constexpr ImU32 warning = IM_COL32(0xF0, 0xB8, 0x4A, 255);
inline constexpr ImU32 error = IM_COL32(0xF5, 0x6E, 0x68, 255);

constexpr ImU32 faded(ImU32 colour, unsigned alpha) {
    return (colour & ~IM_COL32_A_MASK) | alpha << IM_COL32_A_SHIFT;
}
} // namespace colour

/// Sets the colours and sizes, and builds the fonts. Call it between frames.
void apply_theme(float scale);

ImFont* bold_font();
ImFont* mono_font();

/// Lengths are given in text heights, so that they follow the scale.
inline float em(float count) {
    return count * ImGui::GetIO().Fonts->Fonts[0]->FontSize;
}

} // namespace lcdsim
