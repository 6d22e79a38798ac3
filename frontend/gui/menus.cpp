#include "frontend/gui/app.hpp"

namespace lcdsim {

void App::draw_menus() {
    if (!ImGui::BeginMenuBar())
        return;
    ImGui::SetCursorPosX(em(0.9F));
    tabs(std::array<std::string, 2>{"Preview", "Debug"}, mode_);
    ImGui::Dummy({em(1), 0});
    if (ImGui::BeginMenu("File")) {
        if (ImGui::MenuItem("Open...", "Ctrl+O"))
            ask_to_open();
        if (ImGui::BeginMenu("Open recent", !settings_.recent_files.empty())) {
            std::string chosen;
            for (const std::string& path : settings_.recent_files) {
                ImGui::PushID(&path);
                const ImVec2 at = ImGui::GetCursorScreenPos();
                if (ImGui::Selectable("", false, 0, {text_width(path), 0}))
                    chosen = path;
                draw_text(at, path, colour::text);
                ImGui::PopID();
            }
            ImGui::EndMenu();
            if (!chosen.empty())
                open(chosen);
        }
        if (ImGui::MenuItem("New, with the console"))
            open("");
        if (ImGui::MenuItem("Reload", "Ctrl+R", false, mode_ == Debugging))
            debug_.session.reload();
        ImGui::Separator();
        if (ImGui::MenuItem("Save as a scenario...", "Ctrl+S"))
            ask_to_save(ExportKind::Scenario);
        if (ImGui::MenuItem("Save as PNG...", "Ctrl+E"))
            ask_to_save(ExportKind::Png);
        if (ImGui::MenuItem("Save as SVG..."))
            ask_to_save(ExportKind::Svg);
        if (ImGui::MenuItem("Save as GIF..."))
            ask_to_save(ExportKind::Gif);
        if (ImGui::MenuItem("Copy the state as JSON", "Ctrl+J", false, mode_ == Debugging))
            copy_state();
        ImGui::Separator();
        quitting_ |= ImGui::MenuItem("Quit", "Ctrl+Q");
        ImGui::EndMenu();
    }
    if (ImGui::BeginMenu("View")) {
        if (ImGui::MenuItem("Larger", "Ctrl++"))
            change_scale(1.1F);
        if (ImGui::MenuItem("Smaller", "Ctrl+-"))
            change_scale(1 / 1.1F);
        if (ImGui::MenuItem("Follow the display's DPI", "Ctrl+0", settings_.scale == 0))
            settings_.scale = 0;
        ImGui::Separator();
        ImGui::MenuItem("Only the glass in Debug", nullptr, &settings_.glass_only);
        if (ImGui::MenuItem("Reset the layout"))
            settings_.shares = {};
        ImGui::EndMenu();
    }
    if (ImGui::BeginMenu("Help")) {
        ImGui::MenuItem("Keyboard shortcuts", "F1", &showing_shortcuts_);
        ImGui::EndMenu();
    }
    ImGui::EndMenuBar();
}

void App::draw_shortcuts() {
    constexpr std::array<std::pair<const char*, const char*>, 15> shortcuts{{
        {"Ctrl+1, Ctrl+2", "Preview, Debug"},
        {"Ctrl+O, Ctrl+R", "Open, reload"},
        {"Ctrl+S, Ctrl+E", "Save a scenario, a picture"},
        {"F5 or Space", "Run or pause"},
        {"[ and ]", "Slower, faster"},
        {"Home, End", "Go to the start, the end"},
        {"F6", "Step one pin edge"},
        {"F7", "Step one oscillator clock"},
        {"F11, or the arrows", "Step one transaction"},
        {"F10", "Step one source line"},
        {"F8", "Go to the next diagnostic"},
        {"Shift with a step", "Step backwards"},
        {"Ctrl+F, Ctrl+K", "Search the transactions, type in the console"},
        {"Ctrl+J", "Copy the state as JSON"},
        {"Esc", "Cancel a load"},
    }};
    if (!showing_shortcuts_)
        return;
    ImGui::SetNextWindowPos(ImGui::GetIO().DisplaySize * 0.5F, ImGuiCond_Appearing, {0.5F, 0.5F});
    ImGui::PushStyleColor(ImGuiCol_WindowBg, colour::control);
    ImGui::Begin("Keyboard shortcuts", &showing_shortcuts_,
                 ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoCollapse);
    for (const auto& [keys, meaning] : shortcuts) {
        text(keys, colour::accent);
        ImGui::SameLine(em(11));
        text(meaning);
    }
    ImGui::End();
    ImGui::PopStyleColor();
}

} // namespace lcdsim
