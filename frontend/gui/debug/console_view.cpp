#include "frontend/gui/debug/views.hpp"
#include "support/error.hpp"

#include <algorithm>

namespace lcdsim {

void ConsoleView::run(Session& session, const std::string& statements) {
    Debugger& debugger = *session.debugger();
    const Report before = debugger.report();
    log_.emplace_back("> " + join(split(statements, '\n'), "; "), colour::text);
    scroll_down_ = true;
    try {
        debugger.execute(statements);
    } catch (const InputError& error) {
        log_.emplace_back(error.what(), colour::error);
        return;
    }
    const Report& after = debugger.report();
    const auto& transactions = debugger.timeline().transactions();
    if (after.transactions > before.transactions)
        log_.emplace_back("  " + describe(transactions.back(), debugger.script().hardware), colour::faint);
    for (const Diagnostic& diagnostic : after.diagnostics) {
        const bool known =
            std::any_of(before.diagnostics.begin(), before.diagnostics.end(), [&](const Diagnostic& old) {
                return old.rule == diagnostic.rule && old.variant == diagnostic.variant &&
                       old.count == diagnostic.count;
            });
        if (!known)
            log_.emplace_back(fmt::format("  {}: {}", diagnostic.rule->name, diagnostic.message),
                              colour_of(diagnostic.level));
    }
    if (after.expectations_failed() > before.expectations_failed())
        log_.emplace_back("  " + after.expectations.back().failure, colour::error);
    session.playing = true; // So that the glass follows.
}

void ConsoleView::draw_pins(Session& session) {
    const Timeline& timeline = session.debugger()->timeline();
    const Pins pins = timeline.changes().empty() ? Pins{} : timeline.changes().back().pins;
    ImGui::BeginDisabled(session.debugger()->is_live());
    for (const std::size_t bit : {8, 9, 10, 11, 7, 6, 5, 4, 3, 2, 1, 0}) {
        if (pin::bit(bit) == pin::e2 && session.debugger()->display().units() == 1)
            continue;
        const bool high = pins.high(pin::bit(bit));
        const bool driven = (pins.driven & pin::bit(bit)) != 0;
        ImGui::PushStyleVar(ImGuiStyleVar_Alpha, driven ? 1 : 0.55F);
        const bool pressed =
            toggle_button((bit < 8 ? std::to_string(bit) : std::string(pin::names[bit])).c_str(), high);
        ImGui::PopStyleVar();
        const bool released = ImGui::IsItemClicked(ImGuiMouseButton_Right);
        tooltip(fmt::format("{} is {}. Click to toggle it, or right-click to release it; 1 µs then passes.",
                            pin::names[bit],
                            !driven ? "undriven"
                            : high  ? "high"
                                    : "low"));
        if (pressed || released)
            run(session, fmt::format("pins {}={}\nwait 1us", pin::names[bit],
                                     released ? 'z'
                                     : high   ? '0'
                                              : '1'));
        ImGui::SameLine(0, bit == 4 || bit == 0 || bit == 10 ? em(0.6F) : em(0.15F));
    }
    ImGui::EndDisabled();
}

bool ConsoleView::draw(Session& session) {
    draw_pins(session);
    const bool save = ImGui::Button("Save...");
    tooltip("Save the file's run and all that was typed, as a scenario.");

    begin_child("log", {0, -ImGui::GetFrameHeightWithSpacing()}, false);
    if (log_.empty()) {
        wrapped_text(
            session.debugger()->is_live()
                ? "Statements run at the end of the run. Try: attach button ok PD2, press ok, send \"hi\""
                : "Statements run at the end of the run. Try: init, print \"Hello\", cmd 0x0F, read status",
            colour::faint);
    }
    for (const auto& [line, tone] : log_)
        wrapped_text(line, tone);
    if (std::exchange(scroll_down_, false))
        ImGui::SetScrollHereY(1);
    ImGui::EndChild();

    const auto recall = [](ImGuiInputTextCallbackData* data) {
        ConsoleView& console = *static_cast<ConsoleView*>(data->UserData);
        std::size_t& at = console.recalled_;
        at = data->EventKey == ImGuiKey_UpArrow ? at - std::min<std::size_t>(at, 1)
                                                : std::min(at + 1, console.history_.size());
        data->DeleteChars(0, data->BufTextLen);
        if (at < console.history_.size())
            data->InsertChars(0, console.history_[at].c_str());
        return 0;
    };
    if (std::exchange(wants_focus, false))
        focus_next_item();
    ImGui::SetNextItemWidth(-1);
    ImGui::PushFont(mono_font());
    const bool entered =
        input_text("##statement", "A scenario statement", typed_,
                   ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_CallbackHistory, recall, this);
    ImGui::PopFont();
    if (entered)
        ImGui::SetKeyboardFocusHere(-1);
    if (entered && !trim(typed_).empty()) {
        history_.push_back(std::exchange(typed_, {}));
        recalled_ = history_.size();
        run(session, history_.back());
    }
    return save;
}

} // namespace lcdsim
