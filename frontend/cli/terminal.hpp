#pragma once

#include "frontend/reports/reports.hpp"

#include <chrono>
#include <cstdio>

namespace lcdsim {

/// Colours on a terminal, unless NO_COLOR is set.
Style style_for(std::FILE* stream);

/// "error: ...", for standard error.
std::string error_line(std::string_view message);

/// Throws InputError if the stream cannot take the text: a closed pipe or a full disk.
void print(std::FILE* stream, std::string_view text);
void flush(std::FILE* stream);

/// A bar on standard error, if that is a terminal and the work takes long enough to need one.
class ProgressBar {
public:
    explicit ProgressBar(bool wanted = true);
    ~ProgressBar() { clear(); }
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;

    Progress callback();
    void clear();

private:
    void draw(double fraction);

    std::chrono::steady_clock::time_point next_draw_;
    bool enabled_;
    bool visible_ = false;
};

} // namespace lcdsim
