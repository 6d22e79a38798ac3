#include "frontend/gui/debug/debug_mode.hpp"

#include "frontend/reports/reports.hpp"
#include "panel/optics/screen.hpp"
#include "support/path.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

constexpr ImGuiWindowFlags fixed = ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse;

} // namespace

void DebugMode::handle_key(KeyPress press) {
    const bool forwards = !press.shift;
    const auto last_speed = static_cast<float>(Session::speeds.size() - 1);
    if (press.control) {
        if (press.key == SDLK_r)
            session.reload();
        if (press.key == SDLK_f)
            std::tie(middle_tab_, transactions_.wants_focus) = std::pair{0, true};
        if (press.key == SDLK_k)
            std::tie(lower_tab_, console_.wants_focus) = std::pair{2, true};
        return;
    }
    if (ImGui::GetIO().WantTextInput && (press.key < SDLK_F1 || press.key > SDLK_F12))
        return;
    switch (press.key) {
    case SDLK_F5:
    case SDLK_SPACE: return session.toggle_playing();
    case SDLK_F6: return session.step(Step::Edge, forwards);
    case SDLK_F7: return session.step(Step::Clock, forwards);
    case SDLK_F8: return session.go_to_diagnostic(forwards);
    case SDLK_F10: return session.step(Step::Line, forwards);
    case SDLK_F11: return session.step(Step::Transaction, forwards);
    case SDLK_LEFT:
    case SDLK_RIGHT: return session.step(Step::Transaction, press.key == SDLK_RIGHT);
    case SDLK_a: return waveform_.show_all(session);
    case SDLK_HOME: return session.seek({});
    case SDLK_END: return session.seek(never);
    case SDLK_ESCAPE: return session.cancel_loading();
    case SDLK_LEFTBRACKET: settings_.speed = std::max(0.0F, settings_.speed - 1); break;
    case SDLK_RIGHTBRACKET: settings_.speed = std::min(last_speed, settings_.speed + 1); break;
    default: break;
    }
}

void DebugMode::draw_banner(Area& area) {
    if (session.error.empty())
        return;
    const std::string message =
        session.error + (session.debugger() != nullptr ? "\nThe last good run is shown." : "");
    const float height = ImGui::CalcTextSize(message.c_str(), nullptr, false, area.size.x - em(2)).y;
    const Pane pane("error", area.take_top(std::min(height + em(1.2F), em(7))),
                    colour::faded(colour::error, 48));
    area.take_top(em(0.3F));
    wrapped_text(message);
}

void DebugMode::draw_glass(Area area) {
    const Pane pane("glass", area, colour::well, fixed);
    const Debugger& debugger = *session.debugger();
    const Display& display = debugger.display();
    const Framing framing = settings_.glass_only ? Framing::Glass : Framing::Module;
    const PictureOptions options{
        framing, GlassView::scale_to_fit(display.module(), framing, area.size - ImVec2{em(0.8F), em(0.8F)})};
    ImGui::SetCursorPos((area.size - GlassView::size_of(display.module(), options)) * 0.5F);
    const std::optional<Cell> cell = glass_.draw(display, display.activations(debugger.now()), options);
    if (!cell)
        return;
    const std::optional<std::size_t> writer = debugger.writer_of(*cell);
    const Transaction* transaction = writer ? &debugger.timeline().transactions()[*writer] : nullptr;
    show_tooltip(
        fmt::format("Row {}, column {}: {}\n{}", cell->row, cell->column,
                    describe_code(*display.hardware().rom, row_codes(display, cell->row)[cell->column]),
                    transaction != nullptr ? fmt::format("Click to go to {}, {}", op_phrase(transaction->op),
                                                         debugger.script().places.where(transaction->site))
                                           : "Nothing has written it."));
    if (transaction != nullptr && ImGui::IsItemClicked())
        session.seek(transaction->site.time);
}

bool DebugMode::draw_lower_tabs() {
    Debugger& debugger = *session.debugger();
    const auto with_count = [](const char* name, std::size_t count) {
        return count == 0 ? name : fmt::format("{} ({})", name, count);
    };
    tabs(std::array<std::string, 3>{with_count("Diagnostics", debugger.report().diagnostics.size()),
                                    with_count("Breakpoints", debugger.breakpoints.size()), "Console"},
         lower_tab_);
    if (lower_tab_ == 0)
        draw_diagnostics(session);
    if (lower_tab_ == 1)
        breakpoints_.draw(debugger);
    return lower_tab_ == 2 && console_.draw(session);
}

bool DebugMode::draw(Area area) {
    if (session.debugger() == nullptr && session.error.empty() && !session.load_progress())
        session.open("");
    session.play(ImGui::GetIO().DeltaTime, Session::speeds[static_cast<std::size_t>(settings_.speed)]);
    corners_.update(session);
    draw_banner(area);
    if (session.debugger() == nullptr) {
        const Pane pane("unloaded", session.error.empty() ? area : area.take_left(em(30)));
        heading(session.error.empty() ? "Loading..." : "Set-up");
        if (!session.error.empty())
            wiring_.draw(session);
        return false;
    }
    if (const Script& script = session.debugger()->script();
        std::exchange(tabs_chosen_for_, script.path + "\n") != script.path + "\n") {
        left_tab_ = script.is_scenario || session.debugger()->is_live() ? 0 : 1;
        lower_tab_ = script.path.empty() ? 2 : 0;
    }
    {
        const Pane pane("transport", area.take_top(em(4.1F)), colour::panel, fixed);
        draw_transport(session, settings_.speed);
    }
    area.take_top(em(0.3F));
    SavedSettings::Shares& shares = settings_.shares;
    Area upper = split("upper", area, false, shares.upper, em(16), em(11));
    Area left = split("left", upper, true, shares.left, em(16), em(44));
    const Area middle = split("middle", upper, true, shares.middle, em(24), em(21));
    const Area waveform = split("waveform", area, true, shares.waveform, em(24), em(24));
    draw_glass(split("glass-bar", left, false, shares.glass, em(5), em(6)));
    {
        const Pane pane("source", left, colour::panel, fixed);
        tabs(std::array<std::string, 2>{"Source", "Set-up"}, left_tab_);
        left_tab_ == 0 ? source_.draw(session) : wiring_.draw(session);
    }
    {
        const Pane pane("transactions", middle, colour::panel, fixed);
        tabs(std::array<std::string, 2>{"Transactions", "Corners"}, middle_tab_);
        middle_tab_ == 0 ? transactions_.draw(session, settings_.fold_polls) : corners_.draw(session);
    }
    {
        const Pane pane("state", upper);
        draw_state(session, unit_);
    }
    {
        const Pane pane("plot", waveform, colour::panel, fixed);
        waveform_.draw(session);
    }
    const Pane pane("lower", area, colour::panel, fixed);
    return draw_lower_tabs();
}

bool DebugMode::is_animating() const {
    if (session.debugger() == nullptr)
        return false;
    return session.playing || glass_.is_busy() || corners_.is_busy() ||
           (middle_tab_ == 0 && transactions_.is_busy(session));
}

std::optional<Exportable> DebugMode::exportable() const {
    const Debugger* debugger = session.debugger();
    if (debugger == nullptr || !session.plain_script())
        return std::nullopt;
    return Exportable{debugger->display(), debugger->display().activations(debugger->now()),
                      *session.plain_script(),
                      [this](const std::string& path) { return session.debugger()->as_scenario(path); }};
}

std::string DebugMode::state_json() const {
    const Debugger* debugger = session.debugger();
    if (debugger == nullptr)
        return error_json(session.error);
    Report report = debugger->report();
    report.display = debugger->display();
    report.time = debugger->now();
    report.transactions = debugger->timeline().transactions_until(report.time);
    std::erase_if(report.diagnostics,
                  [&](const Diagnostic& diagnostic) { return diagnostic.site.time > report.time; });
    std::erase_if(report.expectations,
                  [&](const Expectation& expectation) { return expectation.time > report.time; });
    return report_json(report);
}

std::string DebugMode::status() const {
    const Debugger* debugger = session.debugger();
    if (debugger == nullptr)
        return {};
    const Hardware& hardware = debugger->script().hardware;
    const std::string unit =
        session.corner() ? "corner " + session.corner()->name()
                         : fmt::format("{} at {}", hardware.chip->name, format_frequency(hardware.fosc));
    return fmt::format("{}, {}  ·  transaction {} of {}{}", hardware.module->part_number, unit,
                       debugger->timeline().transactions_until(debugger->now()),
                       debugger->timeline().transactions().size(),
                       session.stop_reason.empty() ? "" : "  ·  " + session.stop_reason);
}

} // namespace lcdsim
