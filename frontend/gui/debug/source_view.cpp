#include "frontend/gui/debug/views.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/text_input.hpp"

#include <algorithm>

namespace lcdsim {

void SourceView::load(const Session& session, const std::string& file) {
    // A broken file must not replace the text that the last good run came from.
    if (file == file_ && (generation_ == session.generation() || !session.error.empty()))
        return;
    file_ = file;
    generation_ = session.generation();
    lines_.clear();
    try {
        const std::string source = is_regular_file(file) ? read_text(file, limits::scenario_bytes).text : "";
        for (const std::string_view line : split(source, '\n'))
            lines_.push_back(printable(join(split(line.substr(0, 400), '\t'), "    ")));
        lines_.pop_back();
    } catch (const InputError&) {
        lines_.clear();
    }
}

void SourceView::draw(Session& session) {
    Debugger& debugger = *session.debugger();
    const Script& script = debugger.script();
    const Place* place = debugger.current_place();
    const Frame* frame = place != nullptr && !place->capture_offset && place->frame().file != "console"
                             ? &place->frame()
                             : nullptr;
    load(session, frame != nullptr ? frame->file : script.is_scenario ? script.path : "");
    if (lines_.empty()) {
        wrapped_text(frame != nullptr ? fmt::format("At {}. Its source is not on this machine, or the "
                                                    "firmware was built without -gdwarf-2.",
                                                    frame->position())
                                      : "There is no source line at this instant.",
                     colour::faint);
        return;
    }
    const auto is_line = [&](std::size_t index) {
        return [this, index](const Breakpoint& b) {
            return b.kind == Breakpoint::Kind::Line && b.file == file_ &&
                   b.value == static_cast<int>(index) + 1;
        };
    };
    std::vector<Breakpoint>& breakpoints = debugger.breakpoints;
    const auto current =
        frame != nullptr && frame->line > 0 ? std::optional<std::size_t>{frame->line - 1} : std::nullopt;
    const auto clicked = list_.draw(lines_.size(), current, [&](const VirtualList::Row& row) {
        const bool breaks = std::any_of(breakpoints.begin(), breakpoints.end(), is_line(row.index));
        if (breaks || row.hovered)
            ImGui::GetWindowDrawList()->AddCircleFilled(row.at + ImVec2{em(0.5F), em(0.5F)}, em(0.3F),
                                                        colour::faded(colour::error, breaks ? 255 : 70));
        ImU32 tone =
            trim(lines_[row.index]).starts_with('#') && script.is_scenario ? colour::faint : colour::text;
        const std::string position = Frame{file_, static_cast<int>(row.index) + 1}.position();
        for (const Diagnostic& diagnostic : debugger.report().diagnostics)
            tone = diagnostic.where == position ? colour_of(diagnostic.level) : tone;
        const std::string number = std::to_string(row.index + 1);
        draw_text(row.at + ImVec2{em(2.8F) - text_width(number, mono_font()), 0}, number, colour::faint, 1e5F,
                  mono_font());
        draw_text(row.at + ImVec2{em(3.5F), 0}, lines_[row.index], tone, row.width - em(3.5F), mono_font());
        if (row.hovered)
            show_tooltip(fmt::format("{}\n{}: click for a breakpoint.", trim(lines_[row.index]), position));
    });
    if (clicked && std::erase_if(breakpoints, is_line(*clicked)) == 0)
        breakpoints.push_back({Breakpoint::Kind::Line, static_cast<int>(*clicked) + 1, file_});
}

} // namespace lcdsim
