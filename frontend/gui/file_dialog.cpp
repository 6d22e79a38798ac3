#include "frontend/gui/file_dialog.hpp"

#include "support/error.hpp"
#include "support/path.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

namespace lcdsim {

namespace fs = std::filesystem;

void FileDialog::open(std::string title, const std::string& suggested_name,
                      std::function<void(const std::string&)> accept) {
    title_ = std::move(title);
    name_ = suggested_name;
    saving_ = !suggested_name.empty();
    accept_ = std::move(accept);
    message_ = confirmed_path_ = "";
    enter(folder_);
}

void FileDialog::enter(const std::string& folder) {
    folder_ = absolute_path(folder + "/");
    entries_.clear();
    list_ = {};
    needs_focus_ = true;
    std::error_code error;
    for (fs::directory_iterator entry(folder_, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        std::error_code unknown;
        const std::string name = entry->path().filename().string();
        if (!name.starts_with('.'))
            entries_.push_back(name + (entry->is_directory(unknown) ? "/" : ""));
    }
    std::sort(entries_.begin(), entries_.end(), [](const std::string& a, const std::string& b) {
        return a.ends_with('/') != b.ends_with('/') ? a.ends_with('/') : a < b;
    });
    entries_.insert(entries_.begin(), "../");
}

void FileDialog::submit() {
    const std::string path = path_beside(folder_, name_);
    std::error_code unknown;
    needs_focus_ = true;
    if (fs::is_directory(path, unknown)) {
        name_.clear();
        return enter(path);
    }
    if (saving_ && is_regular_file(path) && std::exchange(confirmed_path_, path) != path) {
        message_ = "That file exists. Save again to replace it.";
        return;
    }
    try {
        accept_(path);
        accept_ = nullptr;
    } catch (const InputError& error) {
        message_ = error.what();
    }
}

void FileDialog::draw(bool escape_pressed) {
    if (!is_open())
        return;
    ImGui::OpenPopup("file");
    ImGui::SetNextWindowPos(ImGui::GetIO().DisplaySize * 0.5F, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize({em(42), em(30)});
    if (!ImGui::BeginPopupModal("file", nullptr, ImGuiWindowFlags_NoDecoration))
        return;
    text(title_, colour::text, bold_font());
    text(folder_, colour::faint);
    begin_child("entries", {0, -em(5.6F)}, false);
    const auto clicked = list_.draw(entries_.size(), std::nullopt, [&](const VirtualList::Row& row) {
        draw_text(row.at + ImVec2{em(0.4F), 0}, entries_[row.index],
                  entries_[row.index].ends_with('/') ? colour::info : colour::text, row.width);
    });
    ImGui::EndChild();
    bool submitted = false;
    if (clicked && entries_[*clicked].ends_with('/')) {
        enter(folder_ + entries_[*clicked]);
    } else if (clicked) {
        submitted = std::exchange(name_, entries_[*clicked]) == entries_[*clicked];
    }
    if (!ImGui::IsWindowAppearing() && std::exchange(needs_focus_, false))
        focus_next_item();
    ImGui::SetNextItemWidth(-em(11));
    submitted |= input_text("##name", "A name, or a whole path", name_,
                            ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    ImGui::SameLine();
    submitted |= toggle_button(saving_ ? "Save" : "Open", true, {em(5), 0});
    ImGui::SameLine();
    if (ImGui::Button("Cancel", {em(5), 0}) || escape_pressed)
        accept_ = nullptr;
    wrapped_text(message_, colour::warning);
    if (submitted && is_open())
        submit();
    if (!is_open())
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
}

} // namespace lcdsim
