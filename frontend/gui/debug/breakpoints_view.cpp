#include "frontend/gui/debug/views.hpp"
#include "support/error.hpp"
#include "support/quantity.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

using Kind = Breakpoint::Kind;

std::string label_of(const Breakpoint& breakpoint) {
    switch (breakpoint.kind) {
    case Kind::Line: return Frame{breakpoint.file, breakpoint.value}.position();
    case Kind::Instruction: return std::string(op_name(static_cast<Op>(breakpoint.value)));
    case Kind::DdramWrite: return fmt::format("Write to DDRAM 0x{:02X}", breakpoint.value);
    case Kind::CgramWrite: return fmt::format("Write to CGRAM 0x{:02X}", breakpoint.value);
    default: return "Any diagnostic";
    }
}

} // namespace

void BreakpointsView::draw(Debugger& debugger) {
    static const std::vector<std::string> kind_names{"Any diagnostic", "An instruction", "A write to DDRAM",
                                                     "A write to CGRAM"};
    constexpr std::array kinds{Kind::Diagnostic, Kind::Instruction, Kind::DdramWrite, Kind::CgramWrite};
    ImGui::SetNextItemWidth(em(11));
    choose("##kind", kind_names, kind_);
    const Kind kind = kinds[kind_];
    ImGui::SameLine();
    bool add = false;
    if (kind == Kind::Instruction) {
        std::vector<std::string> names;
        for (int op = 1; op <= static_cast<int>(Op::ReadData); ++op)
            names.emplace_back(op_name(static_cast<Op>(op)));
        ImGui::SetNextItemWidth(em(10));
        choose("##instruction", names, instruction_);
        ImGui::SameLine();
    } else if (kind != Kind::Diagnostic) {
        ImGui::SetNextItemWidth(em(10));
        add = input_text("##address", "Address, like 0x40", value_, ImGuiInputTextFlags_EnterReturnsTrue);
        ImGui::SameLine();
    }
    if (ImGui::Button("Add") || add) {
        try {
            const bool addressed = kind == Kind::DdramWrite || kind == Kind::CgramWrite;
            debugger.breakpoints.push_back(
                {kind, addressed ? static_cast<int>(
                                       parse_integer(trim(value_), kind == Kind::DdramWrite ? 0x7F : 0x3F))
                                 : instruction_ + 1});
            problem_.clear();
        } catch (const InputError& error) {
            problem_ = error.what();
        }
    }
    if (!problem_.empty())
        wrapped_text(problem_, colour::warning);

    begin_child("list", {0, 0}, false);
    std::vector<Breakpoint>& all = debugger.breakpoints;
    for (std::size_t index = 0; index < all.size(); ++index) {
        ImGui::PushID(static_cast<int>(index));
        const bool removed = ImGui::Button("Remove");
        ImGui::SameLine();
        ImGui::Checkbox("##enabled", &all[index].enabled);
        ImGui::SameLine();
        text(label_of(all[index]));
        ImGui::PopID();
        if (removed)
            all.erase(all.begin() + static_cast<std::ptrdiff_t>(index));
    }
    if (all.empty())
        wrapped_text("Run stops at breakpoints. For one on a line, click it in the source.", colour::faint);
    ImGui::EndChild();
}

} // namespace lcdsim
