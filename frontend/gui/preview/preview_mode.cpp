#include "frontend/gui/preview/preview_mode.hpp"

#include "core/scan.hpp"
#include "panel/modules/catalogue.hpp"
#include "scenarios/replay.hpp"
#include "support/error.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {
namespace {

constexpr double blink_seconds = static_cast<double>(blink_clocks) / nominal_fosc;
constexpr float least_zoom = 2;
constexpr float most_zoom = 60;

} // namespace

PreviewMode::PreviewMode(SavedSettings& settings, const Assignments& given)
    : settings_(settings), families_(built_in_families()) {
    for (const Assignment& option : given) {
        if (option.name == "module")
            settings.parts[0] = load_module(option.value).reference();
        if (option.name == "rom")
            settings.rom = lower_case(option.value);
        if (is_condition(option.name))
            settings.conditions = with_setting(settings.conditions, option);
    }
    if (find_rom(settings.rom) == nullptr)
        settings.rom.clear();
    rebuild();
}

PreviewMode::Shown PreviewMode::replay(std::size_t slot) const {
    Preview preview{{{"module", settings_.parts[slot]}},
                    settings_.rows,
                    settings_.glyphs,
                    settings_.cursor,
                    settings_.blink};
    preview.rows.resize(
        std::min<std::size_t>(preview.rows.size(), load_module(settings_.parts[slot]).layout.rows()));
    if (!settings_.rom.empty())
        preview.setup.push_back({"rom", settings_.rom});
    const Assignments typical = spell_conditions({});
    const Assignments actual = spell_conditions(settings_.conditions);
    for (std::size_t index = 0; index < actual.size(); ++index) {
        if (actual[index].value != typical[index].value)
            preview.setup.push_back(actual[index]);
    }
    PreviewScenario scenario = to_scenario(preview);
    Replay run(parse_script(scenario.text, "", {}), {});
    run.run();
    return {scenario.text, run.script(), run.report(), scenario.problems};
}

void PreviewMode::rebuild() {
    shown_.clear();
    for (std::size_t slot = 0; slot < (settings_.compare ? 2 : 1); ++slot) {
        try {
            shown_.push_back(replay(slot));
        } catch (const InputError& error) { // A remembered module file may have gone.
            settings_.parts[slot] = default_module;
            shown_.push_back(replay(slot));
            shown_.back().problems.emplace_back(error.what());
        }
    }
}

Activations PreviewMode::activations(const Shown& shown) const {
    const bool filled = settings_.blink && static_cast<long>(ImGui::GetTime() / blink_seconds) % 2 == 1;
    return shown.report.display.settled_activations(
        filled ? shown.report.display.controller().time_of_clock(blink_clocks) : shown.report.time);
}

std::optional<double> PreviewMode::next_change() const {
    if (views_[0].is_busy() || (settings_.compare && views_[1].is_busy()))
        return 0.02;
    return settings_.blink ? std::optional{blink_seconds - std::fmod(ImGui::GetTime(), blink_seconds) + 0.005}
                           : std::nullopt;
}

Exportable PreviewMode::exportable() const {
    const Shown& shown = shown_[std::min<std::size_t>(edited_part_, shown_.size() - 1)];
    return {shown.report.display, activations(shown), shown.script,
            [text = shown.scenario](const std::string&) { return text; }};
}

std::string PreviewMode::status() const {
    const Module& module = shown_[0].report.display.module();
    return fmt::format("{}: {:g} x {:g} x {:g} mm, {}, ROM {}", module.part_number,
                       module.mechanics.outline.x, module.mechanics.outline.y, module.thickness(),
                       module.chip->name, shown_[0].script.hardware.rom->name);
}

bool PreviewMode::draw_sidebar() {
    const std::vector<std::string> names = settings_.compare
                                               ? std::vector<std::string>{"First part", "Second part"}
                                               : std::vector<std::string>{"Part"};
    tabs(names, edited_part_);
    const Module& module = shown_[edited_part_].report.display.module();
    ImGui::PushID(edited_part_ + 100);
    bool changed = pickers_[edited_part_].draw(settings_.parts[edited_part_], module, families_);
    ImGui::PopID();
    std::vector<std::string> roms{"the module's own"};
    for (const std::string_view name : rom_names())
        roms.emplace_back(name);
    int rom =
        static_cast<int>((std::find(roms.begin(), roms.end(), settings_.rom) - roms.begin()) % roms.size());
    field("Font ROM");
    changed |= choose("##rom", roms, rom);
    settings_.rom = rom == 0 ? "" : roms[rom];
    ImGui::Dummy({0, em(0.5F)});
    heading("Surroundings");
    changed |= draw_conditions(settings_.conditions, module);
    ImGui::Dummy({0, em(0.3F)});
    for (const std::string& problem : shown_[edited_part_].problems)
        wrapped_text(problem, colour::warning);
    for (const Diagnostic& diagnostic : shown_[edited_part_].report.diagnostics)
        wrapped_text(diagnostic.message, colour_of(diagnostic.level));
    return changed;
}

void PreviewMode::draw_zoom(float pixels_per_mm) {
    if (toggle_button("Fit", settings_.zoom == 0))
        settings_.zoom = 0;
    ImGui::SameLine();
    if (toggle_button("Actual size", settings_.zoom == pixels_per_mm))
        settings_.zoom = pixels_per_mm;
    tooltip("Life size, if the display reports its true DPI.");
    ImGui::SameLine();
    double times = (settings_.zoom == 0 ? fitted_scale_ : settings_.zoom) / pixels_per_mm;
    ImGui::SetNextItemWidth(em(10));
    if (slider("zoom-level", times, least_zoom / pixels_per_mm, most_zoom / pixels_per_mm, "%.1f x life",
               true)) {
        settings_.zoom = std::clamp(static_cast<float>(times) * pixels_per_mm, least_zoom, most_zoom);
    }
    tooltip("The wheel zooms too, and dragging pans.");
}

void PreviewMode::draw_glass(Area area) {
    const Pane pane("glass", area, colour::well,
                    ImGuiWindowFlags_HorizontalScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    const auto count = static_cast<float>(shown_.size());
    const ImVec2 room = area.size - ImVec2{em(2), em(1.6F)};
    const float caption = settings_.compare ? em(1.6F) : 0;
    // Both parts share one scale, so that their sizes compare; they stack if that shows them larger.
    const auto fit = [&](ImVec2 each) {
        double scale = most_zoom;
        for (const Shown& shown : shown_)
            scale = std::min(scale, GlassView::scale_to_fit(shown.report.display.module(), Framing::Module,
                                                            each - ImVec2{em(1), caption + em(0.5F)}));
        return scale;
    };
    const bool stacked = fit({room.x, room.y / count}) > fit({room.x / count, room.y});
    fitted_scale_ = fit(stacked ? ImVec2{room.x, room.y / count} : ImVec2{room.x / count, room.y});
    const PictureOptions options{Framing::Module,
                                 settings_.zoom == 0 ? fitted_scale_ : std::max(least_zoom, settings_.zoom)};
    ImVec2 slot = stacked ? ImVec2{room.x, room.y / count} : ImVec2{room.x / count, room.y};
    for (const Shown& shown : shown_) {
        const ImVec2 needed =
            GlassView::size_of(shown.report.display.module(), options) + ImVec2{em(1), caption + em(0.5F)};
        slot = {std::max(slot.x, needed.x), std::max(slot.y, needed.y)};
    }
    for (std::size_t index = 0; index < shown_.size(); ++index) {
        const Display& display = shown_[index].report.display;
        const ImVec2 size = GlassView::size_of(display.module(), options);
        const ImVec2 step = stacked ? ImVec2{0, slot.y} : ImVec2{slot.x, 0};
        ImGui::SetCursorPos(ImVec2{em(1), em(0.8F)} + step * static_cast<float>(index) +
                            (slot - size - ImVec2{0, caption}) * 0.5F);
        const ImVec2 at = ImGui::GetCursorScreenPos();
        ImGui::PushID(static_cast<int>(index));
        views_[index].draw(display, activations(shown_[index]), options);
        ImGui::PopID();
        if (ImGui::IsItemActive()) {
            edited_part_ = static_cast<int>(index);
            ImGui::SetScrollX(ImGui::GetScrollX() - ImGui::GetIO().MouseDelta.x);
            ImGui::SetScrollY(ImGui::GetScrollY() - ImGui::GetIO().MouseDelta.y);
        }
        const std::string& name = display.module().part_number;
        if (settings_.compare)
            draw_text(at + ImVec2{(size.x - text_width(name)) / 2, size.y + em(0.5F)}, name,
                      static_cast<int>(index) == edited_part_ ? colour::text : colour::faint);
    }
    if (const float wheel = ImGui::GetIO().MouseWheel; wheel != 0 && ImGui::IsWindowHovered()) {
        settings_.zoom =
            std::clamp(static_cast<float>(options.px_per_mm) * std::pow(1.2F, wheel), least_zoom, most_zoom);
    }
}

bool PreviewMode::draw_rows() {
    std::size_t rows = 0;
    for (const Shown& shown : shown_)
        rows = std::max<std::size_t>(rows, shown.report.display.module().layout.rows());
    rows = std::min(rows, settings_.rows.size());
    caret_row_ = std::min(caret_row_, rows - 1);
    const auto note_caret = [](ImGuiInputTextCallbackData* data) {
        *static_cast<int*>(data->UserData) = data->CursorPos;
        return 0;
    };
    bool changed = false;
    const float width =
        rows > 2 ? (ImGui::GetContentRegionAvail().x - ImGui::GetStyle().ItemSpacing.x) / 2 : -1;
    ImGui::PushFont(mono_font());
    for (std::size_t place = 0; place < (rows > 2 ? 4 : rows); ++place) {
        const std::size_t row =
            rows > 2 ? place / 2 + place % 2 * 2 : place; // Two columns, each read downwards.
        if (row >= rows)
            continue;
        if (rows > 2 && place % 2 == 1)
            ImGui::SameLine();
        ImGui::PushID(static_cast<int>(row));
        ImGui::SetNextItemWidth(width);
        changed |= input_text("##row", fmt::format("Row {}", row).c_str(), settings_.rows[row],
                              ImGuiInputTextFlags_CallbackAlways, note_caret, &caret_);
        if (ImGui::IsItemActive())
            caret_row_ = row;
        ImGui::PopID();
    }
    ImGui::PopFont();
    return changed;
}

void PreviewMode::insert(std::uint8_t code) {
    std::string& row = settings_.rows[caret_row_];
    const std::string piece = spell_code(*shown_[edited_part_].script.hardware.rom, code);
    const std::size_t at = std::min(static_cast<std::size_t>(caret_), row.size());
    row.insert(at, piece);
    caret_ = static_cast<int>(at + piece.size());
}

void PreviewMode::draw(Area area, float pixels_per_mm) {
    SavedSettings::Shares& shares = settings_.shares;
    const Area sidebar = split("sidebar", area, true, shares.sidebar, em(21.5F), em(40));
    Area upper = split("upper", area, false, shares.preview_glass, em(12), em(18));
    const Area typing = split("typing", area, true, shares.preview_text, em(24), em(17));
    bool changed = false;
    {
        const Pane pane("part", sidebar);
        changed |= draw_sidebar();
    }
    const Area zoom_bar = upper.take_top(em(2.65F));
    draw_glass(upper);
    std::optional<std::uint8_t> picked;
    {
        const Pane pane("text", typing);
        ImGui::AlignTextToFramePadding();
        heading("Text");
        ImGui::SameLine(0, em(1.5F));
        changed |= ImGui::Checkbox("Cursor", &settings_.cursor);
        ImGui::SameLine();
        changed |= ImGui::Checkbox("Blink", &settings_.blink);
        changed |= draw_rows();
        picked = draw_rom_chart(*shown_[edited_part_].script.hardware.rom, settings_.glyphs);
    }
    {
        const Pane pane("glyphs", area);
        ImGui::AlignTextToFramePadding();
        heading("Custom glyphs");
        changed |= editor_.draw(settings_.glyphs);
        if (editor_.insert)
            picked = std::exchange(editor_.insert, std::nullopt);
    }
    if (picked)
        insert(*picked);
    const Pane pane("zoom", zoom_bar, colour::panel, ImGuiWindowFlags_NoScrollbar);
    draw_zoom(pixels_per_mm);
    ImGui::SameLine(0, em(1.5F));
    changed |= ImGui::Checkbox("Compare two parts", &settings_.compare);
    if (changed || picked)
        rebuild();
}

} // namespace lcdsim
