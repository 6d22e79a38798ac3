#include "frontend/gui/debug/views.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {
namespace {

bool arrow(const char* id, ImGuiDir direction, const std::string& help) {
    ImGui::PushButtonRepeat(true);
    const bool pressed = ImGui::ArrowButton(id, direction);
    ImGui::PopButtonRepeat();
    tooltip(help);
    return pressed;
}

/// "◀ name ▶"; returns the direction that was pressed.
std::optional<bool> stepper(const char* name, std::string_view what, std::string_view key) {
    ImGui::PushID(name);
    ImGui::SameLine(0, em(0.9F));
    const bool back = arrow("back", ImGuiDir_Left, fmt::format("Back {} (Shift+{})", what, key));
    ImGui::SameLine(0, em(0.3F));
    text(name);
    ImGui::SameLine(0, em(0.3F));
    const bool forwards = arrow("forwards", ImGuiDir_Right, fmt::format("Forwards {} ({})", what, key));
    ImGui::PopID();
    return back || forwards ? std::optional{forwards} : std::nullopt;
}

void draw_scrubber(Session& session) {
    const Debugger& debugger = *session.debugger();
    const Area bar{ImGui::GetCursorScreenPos(), {std::max(ImGui::GetContentRegionAvail().x, 1.0F), em(1.1F)}};
    ImGui::InvisibleButton("scrubber", bar.size);
    // The time after the run, in which only the glass moves, is squeezed into the bar's last tenth.
    const auto end = static_cast<double>(std::max(debugger.timeline().end(), 1_ns).ns);
    const double after = std::max(static_cast<double>(session.horizon().ns) - end, 0.0);
    const double knee = bar.size.x * (after > 0 ? std::max(0.9, end / (end + after)) : 1);
    const auto time_at = [&](float at) {
        const double x = std::clamp(at, 0.0F, bar.size.x);
        return Time{
            std::llround(x <= knee ? x / knee * end : end + (x - knee) / (bar.size.x - knee) * after)};
    };
    const Time pointed = time_at(ImGui::GetMousePos().x - bar.at.x);
    if (ImGui::IsItemActive())
        session.seek(pointed);
    tooltip(format_instant(pointed));

    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(bar.at, bar.end(), colour::well, em(0.2F));
    const auto& marks = debugger.marks();
    auto mark = marks.begin();
    std::size_t behind = 0;
    for (int column = 0; column < static_cast<int>(bar.size.x); ++column) {
        const auto x = static_cast<float>(column);
        const Time until = time_at(x + 1);
        const std::size_t count = debugger.timeline().transactions_until(until);
        if (count > std::exchange(behind, count))
            list.AddRectFilled(bar.at + ImVec2{x, em(0.3F)}, bar.at + ImVec2{x + 1, em(0.8F)},
                               colour::faded(colour::info, 170));
        if (mark == marks.end() || mark->time > until)
            continue;
        list.AddRectFilled(bar.at + ImVec2{x - 1, 0}, bar.at + ImVec2{x + 2, bar.size.y},
                           colour_of(mark->level));
        mark = std::partition_point(mark, marks.end(),
                                    [&](const Debugger::Mark& later) { return later.time <= until; });
    }
    const auto now = static_cast<double>(debugger.now().ns);
    const auto x =
        static_cast<float>(now <= end ? now / end * knee : knee + (now - end) / after * (bar.size.x - knee));
    list.AddRectFilled(bar.at, bar.at + ImVec2{x, bar.size.y}, colour::faded(colour::accent, 28));
    list.AddRectFilled(bar.at + ImVec2{x - 1, -2}, bar.at + ImVec2{x + 1, bar.size.y + 2}, colour::accent);
}

} // namespace

void draw_transport(Session& session, float& speed) {
    if (ImGui::Button("Start"))
        session.seek({});
    tooltip("Go to time 0 (Home)");
    ImGui::SameLine();
    if (toggle_button(session.playing ? "Pause###run" : "Run###run", true, {em(4), 0}))
        session.toggle_playing();
    tooltip("Run or pause (F5 or Space)");
    ImGui::SameLine();
    if (ImGui::Button("End"))
        session.seek(never);
    tooltip("Go to the end (End)");
    ImGui::SameLine();
    static const std::vector<std::string> speed_names{"1/10,000",  "1/1,000", "1/100", "1/10",
                                                      "Real time", "10 x",    "100 x", "Unlimited"};
    int chosen = static_cast<int>(speed);
    ImGui::SetNextItemWidth(em(6.8F));
    if (choose("##speed", speed_names, chosen))
        speed = static_cast<float>(chosen);
    tooltip("Speed ([ and ])");

    if (const auto way = stepper("Edge", "one pin edge", "F6"))
        session.step(Step::Edge, *way);
    if (const auto way = stepper("Clock", "one oscillator clock", "F7"))
        session.step(Step::Clock, *way);
    if (const auto way = stepper("Transaction", "one transaction", "F11"))
        session.step(Step::Transaction, *way);
    if (const auto way = stepper("Line", "one line of the source", "F10"))
        session.step(Step::Line, *way);
    if (const auto way = stepper("Diagnostic", "to a diagnostic", "F8"))
        session.go_to_diagnostic(*way);

    const std::string now = format_instant(session.debugger()->now());
    ImGui::SameLine();
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() +
                         std::max(0.0F, ImGui::GetContentRegionAvail().x - text_width(now, mono_font()) - 1));
    text(now, colour::accent, mono_font());
    draw_scrubber(session);
}

} // namespace lcdsim
