#include "frontend/gui/app.hpp"

#include "support/error.hpp"
#include "support/path.hpp"

#include <algorithm>
#include <cmath>
#include <thread>

namespace lcdsim {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int file_watch_ms = 250;
constexpr auto shortest_frame = std::chrono::microseconds(16'000);
/// ImGui needs a few frames to settle after an event.
constexpr int frames_after_input = 4;
constexpr std::size_t most_recent_files = 8;

} // namespace

App::App(Window& window, SavedSettings& settings, const Arguments& arguments, std::string first_message)
    : window_(window), settings_(settings),
      preview_(settings, arguments.subject.empty() ? arguments.setup : Assignments{}),
      debug_(settings, arguments.setup), message_(std::move(first_message)) {
    if (!arguments.subject.empty())
        open(arguments.subject);
}

void App::open(const std::string& path) {
    mode_ = Debugging;
    debug_.session.open(path);
    std::vector<std::string>& recent = settings_.recent_files;
    const std::string absolute = absolute_path(path);
    std::erase(recent, absolute);
    if (is_regular_file(path))
        recent.insert(recent.begin(), absolute);
    recent.resize(std::min(recent.size(), most_recent_files));
}

void App::ask_to_open() {
    dialog_.open("Open a scenario, a capture or firmware", "", [this](const std::string& path) {
        if (!is_regular_file(path))
            refuse("There is no such file.");
        open(path);
    });
}

void App::ask_to_save(ExportKind kind) {
    if (auto subject = mode_ == Previewing ? preview_.exportable() : debug_.exportable())
        exporter_.ask(dialog_, kind, std::move(*subject));
}

void App::copy_state() {
    ImGui::SetClipboardText(debug_.state_json().c_str());
    message_ = "Copied the state as JSON";
}

float App::scale() const {
    return settings_.scale > 0 ? std::max(settings_.scale, 0.6F)
                               : std::clamp(std::floor(window_.dots_per_inch() / 24 + 0.25F) / 4, 1.0F, 4.0F);
}

void App::change_scale(float factor) {
    settings_.scale = std::clamp(scale() * factor, 0.6F, 4.0F);
}

void App::handle_key(KeyPress press) {
    if (press.key == SDLK_F1)
        showing_shortcuts_ = !showing_shortcuts_;
    if (press.key == SDLK_ESCAPE)
        showing_shortcuts_ = false;
    switch (press.control ? press.key : SDLK_UNKNOWN) {
    case SDLK_o: return ask_to_open();
    case SDLK_s: return ask_to_save(ExportKind::Scenario);
    case SDLK_e: return ask_to_save(ExportKind::Png);
    case SDLK_j: return copy_state();
    case SDLK_EQUALS:
    case SDLK_PLUS: return change_scale(1.1F);
    case SDLK_MINUS: return change_scale(1 / 1.1F);
    case SDLK_0: settings_.scale = 0; break;
    case SDLK_1: mode_ = Previewing; break;
    case SDLK_2: mode_ = Debugging; break;
    case SDLK_q: quitting_ = true; break;
    default:
        if (mode_ == Debugging)
            debug_.handle_key(press);
    }
}

void App::draw_status(Area area) {
    ImGui::SetCursorScreenPos(area.at + ImVec2{em(0.4F), em(0.3F)});
    const std::optional<float> loading = debug_.session.load_progress();
    if (loading || exporter_.job.running()) {
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, ImVec2{em(0.5F), 0});
        text(loading ? "Loading " + file_name(debug_.session.path()) : "Saving");
        ImGui::SameLine();
        ImGui::ProgressBar(loading.value_or(exporter_.job.fraction()), {em(16), em(1)}, "");
        ImGui::SameLine();
        if (ImGui::Button("Cancel"))
            loading ? debug_.session.cancel_loading() : exporter_.job.cancel();
        ImGui::PopStyleVar();
        return;
    }
    text(mode_ == Previewing ? preview_.status() : debug_.status(), colour::faint);
    ImGui::SameLine(0, em(2));
    text(message_, colour::info);
}

void App::draw(const Input& input) {
    const bool escape = input.key && input.key->key == SDLK_ESCAPE;
    if (input.key && !dialog_.is_open())
        handle_key(*input.key);
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize(ImGui::GetIO().DisplaySize);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, ImVec2{0, 0});
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, ImVec2{em(0.5F), em(0.5F)});
    ImGui::Begin("lcdsim", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_MenuBar |
                     ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoScrollWithMouse |
                     ImGuiWindowFlags_NoBringToFrontOnFocus);
    ImGui::PopStyleVar(2);
    const float edge = std::floor(em(0.3F));
    const ImVec2 corner{edge, std::floor(em(2.1F))};
    Area area{corner, ImGui::GetIO().DisplaySize - corner - ImVec2{edge, 0}};
    draw_menus();
    const Area status = area.take_bottom(em(1.6F));
    if (mode_ == Previewing) {
        preview_.draw(area, window_.dots_per_inch() / 25.4F);
    } else if (debug_.draw(area)) {
        ask_to_save(ExportKind::Scenario);
    }
    draw_status(status);
    dialog_.draw(escape);
    ImGui::End();
    draw_shortcuts();
    const std::string& path = debug_.session.path();
    window_.set_title(mode_ == Debugging && !path.empty() ? printable(file_name(path)) + " - lcdsim"
                                                          : "lcdsim");
}

std::optional<double> App::seconds_to_next_frame() const {
    if (mode_ == Debugging && debug_.is_animating())
        return 0;
    if (debug_.session.load_progress() || exporter_.job.running())
        return 0.04;
    return mode_ == Previewing ? preview_.next_change() : std::nullopt;
}

void App::run() {
    Clock::time_point last_frame = Clock::now();
    for (int frames_owed = frames_after_input; !quitting_;) {
        std::this_thread::sleep_until(last_frame + shortest_frame); // For drivers with no vertical sync.
        const std::optional<double> due = frames_owed > 0 ? 0 : seconds_to_next_frame();
        const Input input = window_.poll(due ? static_cast<int>(*due * 1000) : file_watch_ms);
        quitting_ = input.quit;
        if (!input.dropped_file.empty())
            open(input.dropped_file);
        if (debug_.session.update() || input.any)
            frames_owed = frames_after_input;
        if (frames_owed == 0 && !due)
            continue;
        frames_owed = std::max(frames_owed - 1, 0);
        if (std::exchange(themed_scale_, scale()) != scale()) {
            apply_theme(scale());
            Window::upload_fonts();
        }
        try {
            if (const auto saved = exporter_.job.take())
                message_ = "Saved " + *saved;
        } catch (const std::exception& error) {
            message_ = error.what();
        }
        last_frame = Clock::now();
        window_.begin_frame();
        draw(input);
        window_.end_frame();
    }
    settings_.window_width = window_.size().x;
    settings_.window_height = window_.size().y;
    exporter_.job.finish();
}

} // namespace lcdsim
