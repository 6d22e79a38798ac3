#include "frontend/gui/theme.hpp"

#include "fonts/encoding.hpp"
#include "support/path.hpp"

#include <cmath>
#include <map>

namespace lcdsim {
namespace {

/// DejaVu's folder on Debian, Fedora and Arch.
ImFont* load_font(const char* file, float size) {
    static constexpr std::array<ImWchar, 19> ranges{0x20,   0x17F,  0x370,  0x45F,  0x2010, 0x2044, 0x2070,
                                                    0x20AC, 0x2100, 0x2195, 0x21B5, 0x21B5, 0x2200, 0x2265,
                                                    0x25A0, 0x25CF, 0xFFFD, 0xFFFD, 0};
    ImFontConfig config;
    config.SizePixels = size;
    config.OversampleH = 2;
    for (const char* folder :
         {"truetype/dejavu/", "dejavu-sans-fonts/", "dejavu-sans-mono-fonts/", "dejavu/", "TTF/"}) {
        const std::string path = std::string("/usr/share/fonts/") + folder + file;
        if (is_regular_file(path))
            return ImGui::GetIO().Fonts->AddFontFromFileTTF(path.c_str(), size, &config, ranges.data());
    }
    return ImGui::GetIO().Fonts->AddFontDefault(&config);
}

/// Every character that can be typed for some ROM, with dots to draw it by.
std::map<char32_t, const Glyph*> rom_characters() {
    std::map<char32_t, const Glyph*> characters;
    for (const std::string_view name : rom_names()) {
        const Rom& rom = *find_rom(name);
        for (std::size_t code = 16; code < rom.glyphs.size(); ++code)
            characters.emplace(rom.glyphs[code].character, &rom.glyphs[code]);
        for (char32_t digit = 0; digit < 8; ++digit)
            characters.emplace(rom.glyphs[digit].character, &rom.glyphs['0' + digit]);
    }
    const Rom& japanese = *find_rom("ks0066_f00");
    for (char32_t kana = 0x3001; kana <= 0x30FC; ++kana) {
        if (const Codes codes = encode(japanese, kana); !codes.empty())
            characters.emplace(kana, &japanese.glyphs[codes[0]]);
    }
    return characters;
}

/// DejaVu has no katakana, so what the fonts lack is drawn from the ROMs' own dots.
void add_missing_characters(float size) {
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    atlas.Build();
    const int dot = std::max(1, static_cast<int>(std::lround(size / 10)));
    std::vector<std::pair<int, const Glyph*>> added;
    for (const auto& [character, glyph] : rom_characters()) {
        for (ImFont* font : atlas.Fonts) {
            if (font->FindGlyphNoFallback(static_cast<ImWchar>(character)) != nullptr)
                continue;
            added.emplace_back(
                atlas.AddCustomRectFontGlyph(
                    font, static_cast<ImWchar>(character), 5 * dot, 8 * dot, static_cast<float>(6 * dot),
                    {0, std::max(0.0F, std::floor(size * 0.8F) - static_cast<float>(7 * dot))}),
                glyph);
        }
    }
    atlas.ClearTexData();
    unsigned char* pixels = nullptr;
    int width = 0;
    int height = 0;
    atlas.GetTexDataAsAlpha8(&pixels, &width, &height);
    for (const auto& [index, glyph] : added) {
        const ImFontAtlasCustomRect& rect = *atlas.GetCustomRectByIndex(index);
        for (int y = 0; y < rect.Height; ++y) {
            for (int x = 0; x < rect.Width; ++x)
                pixels[(rect.Y + y) * width + rect.X + x] =
                    (glyph->rows[y / dot] >> (4 - x / dot) & 1) != 0 ? 230 : 0;
        }
    }
}

void set_colours(ImGuiStyle& style) {
    const auto set = [&](std::initializer_list<ImGuiCol> items, ImU32 value) {
        for (const ImGuiCol item : items)
            style.Colors[item] = ImGui::ColorConvertU32ToFloat4(value);
    };
    set({ImGuiCol_Text}, colour::text);
    set({ImGuiCol_TextDisabled}, colour::faint);
    set({ImGuiCol_WindowBg, ImGuiCol_MenuBarBg}, colour::backdrop);
    set({ImGuiCol_ChildBg, ImGuiCol_ScrollbarBg, ImGuiCol_TableHeaderBg}, 0);
    set({ImGuiCol_PopupBg}, IM_COL32(0x23, 0x27, 0x30, 255));
    set({ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_Separator, ImGuiCol_TitleBgActive,
         ImGuiCol_TableBorderLight, ImGuiCol_TableBorderStrong},
        colour::control);
    set({ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_ButtonHovered, ImGuiCol_HeaderHovered,
         ImGuiCol_ScrollbarGrab, ImGuiCol_Border},
        colour::hovered);
    set({ImGuiCol_ButtonActive, ImGuiCol_Header, ImGuiCol_HeaderActive}, colour::selected);
    set({ImGuiCol_CheckMark, ImGuiCol_PlotHistogram, ImGuiCol_NavHighlight}, colour::accent);
    set({ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive, ImGuiCol_TextSelectedBg},
        colour::faded(colour::accent, 110));
    set({ImGuiCol_ModalWindowDimBg}, IM_COL32(0, 0, 0, 140));
}

} // namespace

void apply_theme(float scale) {
    ImGuiStyle& style = ImGui::GetStyle() = {};
    set_colours(style);
    style.WindowPadding = {10, 8};
    style.FramePadding = {7, 4};
    style.ItemSpacing = {7, 5};
    style.FrameRounding = style.GrabRounding = style.PopupRounding = 3;
    style.ScrollbarSize = 11;
    style.GrabMinSize = 7;
    style.WindowBorderSize = 0;
    style.ScaleAllSizes(scale);

    const float size = std::round(15 * scale);
    ImGui::GetIO().Fonts->Clear();
    load_font("DejaVuSans.ttf", size);
    load_font("DejaVuSans-Bold.ttf", size);
    load_font("DejaVuSansMono.ttf", size);
    add_missing_characters(size);
}

ImFont* bold_font() {
    return ImGui::GetIO().Fonts->Fonts[1];
}
ImFont* mono_font() {
    return ImGui::GetIO().Fonts->Fonts[2];
}

} // namespace lcdsim
