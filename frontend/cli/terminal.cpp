#include "frontend/cli/terminal.hpp"

#include "support/error.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <unistd.h>

namespace lcdsim {
namespace {

using namespace std::chrono_literals;

[[noreturn]] void refuse_stream() {
    refuse("cannot write the output: {}", std::strerror(errno));
}

} // namespace

Style style_for(std::FILE* stream) {
    const char* const no_colour = std::getenv("NO_COLOR");
    return {isatty(fileno(stream)) != 0 && (no_colour == nullptr || *no_colour == 0)};
}

std::string error_line(std::string_view message) {
    return style_for(stderr)(Style::Tone::Error, "error") + ": " + printable(message) + "\n";
}

void print(std::FILE* stream, std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stream) != text.size())
        refuse_stream();
}

void flush(std::FILE* stream) {
    if (std::fflush(stream) != 0)
        refuse_stream();
}

ProgressBar::ProgressBar(bool wanted)
    : next_draw_(std::chrono::steady_clock::now() + 300ms), enabled_(wanted && isatty(STDERR_FILENO) != 0) {}

Progress ProgressBar::callback() {
    return enabled_ ? Progress([this](double fraction) { draw(fraction); }) : nullptr;
}

void ProgressBar::draw(double fraction) {
    if (std::chrono::steady_clock::now() < next_draw_)
        return;
    next_draw_ = std::chrono::steady_clock::now() + 100ms;
    constexpr int width = 40;
    const int percent = static_cast<int>(std::clamp(fraction, 0.0, 1.0) * 100);
    visible_ =
        std::fputs(
            fmt::format("\r[{:<{}}] {:3}%", std::string(percent * width / 100, '='), width, percent).c_str(),
            stderr) >= 0;
}

void ProgressBar::clear() {
    if (visible_)
        visible_ = std::fputs("\r\x1b[K", stderr) < 0;
}

} // namespace lcdsim
