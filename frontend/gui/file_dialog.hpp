#pragma once

#include "frontend/gui/virtual_list.hpp"

#include <vector>

namespace lcdsim {

/// Asks for a file to open or to save. SDL2 has no native dialog.
class FileDialog {
public:
    /// Saves if `suggested_name` is not empty. An InputError from `accept` shows in the dialog, which stays
    /// open.
    void open(std::string title, const std::string& suggested_name,
              std::function<void(const std::string&)> accept);
    void draw(bool escape_pressed);
    bool is_open() const { return accept_ != nullptr; }

private:
    void enter(const std::string& folder);
    void submit();

    std::function<void(const std::string&)> accept_;
    std::string title_;
    std::string folder_ = ".";
    std::string name_;
    std::string message_;
    std::string confirmed_path_;       ///< The existing file that the user has been warned about.
    std::vector<std::string> entries_; ///< Folders end in a slash.
    VirtualList list_;
    bool saving_ = false;
    bool needs_focus_ = false;
};

} // namespace lcdsim
