#include "frontend/gui/debug/views.hpp"
#include "sources/wiring/wiring.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

struct Option {
    const char* name;
    const char* label;
};
constexpr std::array<Option, 4> options{
    {{"module", "Module"}, {"fosc", "Oscillator"}, {"backpack", "Backpack"}, {"start", "Start"}}};
constexpr std::size_t most_choices = 2000;

void set_override(Assignments& overrides, const std::string& name, std::string_view value) {
    std::erase_if(overrides, [&](const Assignment& option) { return option.name == name; });
    if (!value.empty())
        overrides.push_back({name, std::string(value)});
}

} // namespace

void WiringView::restart(const Session& session) {
    generation_ = session.generation();
    choices_.assign(1, "-");
    choices_.insert(choices_.end(), session.signals.begin(),
                    session.signals.begin() +
                        static_cast<std::ptrdiff_t>(std::min(session.signals.size(), most_choices)));
    for (std::size_t index = 0; index < options.size(); ++index) {
        values_[index].clear();
        for (const Assignment& given : session.overrides)
            values_[index] = given.name == options[index].name ? given.value : values_[index];
    }
    if (!session.error.empty() && pins_edited_)
        return;
    pins_edited_ = false;
    channels_ = {};
    const std::string pins =
        session.error.empty() && session.debugger() != nullptr ? session.debugger()->report().pins : "";
    for (const std::string_view item : split(pins, ',')) {
        const std::size_t equals = item.find('=');
        const auto found = equals == std::string_view::npos
                               ? choices_.end()
                               : std::find(choices_.begin(), choices_.end(), item.substr(equals + 1));
        if (found != choices_.end())
            channels_[std::countr_zero(parse_pin_name(item.substr(0, equals)))] =
                static_cast<int>(found - choices_.begin());
    }
}

void WiringView::draw_pins() {
    if (choices_.size() == 1 || !ImGui::BeginTable("pins", 2))
        return;
    for (const std::size_t bit : {8, 4, 9, 5, 10, 6, 11, 7, 13, 0, 14, 1, 15, 2, 12, 3}) {
        ImGui::TableNextColumn();
        ImGui::PushID(static_cast<int>(bit));
        field(pin::names[bit], 3.2F);
        pins_edited_ |= choose("##signal", choices_, channels_[bit]);
        ImGui::PopID();
    }
    ImGui::EndTable();
}

void WiringView::draw(Session& session) {
    if (generation_ != session.generation())
        restart(session);
    bool apply = toggle_button("Apply", true);
    ImGui::SameLine();
    if (ImGui::Button("Find the pins anew") && !session.path().empty()) {
        pins_edited_ = false;
        set_override(session.overrides, "pins", "");
        session.reload();
    }
    begin_child("options", {0, 0}, false);
    draw_pins();
    for (std::size_t index = 0; index < options.size(); ++index) {
        ImGui::PushID(options[index].name);
        field(options[index].label, 5.2F);
        apply |=
            input_text("##value", "as the file says", values_[index], ImGuiInputTextFlags_EnterReturnsTrue);
        tooltip(find_setting(options[index].name)->help);
        ImGui::PopID();
    }
    ImGui::EndChild();
    if (!apply)
        return;
    for (std::size_t index = 0; index < options.size(); ++index)
        set_override(session.overrides, options[index].name, trim(values_[index]));
    Wiring wiring;
    std::transform(channels_.begin(), channels_.end(), wiring.channels.begin(),
                   [](int choice) { return choice == 0 ? Wiring::none : choice; });
    if (pins_edited_)
        set_override(session.overrides, "pins", wiring.describe(choices_));
    session.reload();
}

} // namespace lcdsim
