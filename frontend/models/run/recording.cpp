// What is done to a Session's run is added to its text, so that the text always gives that run.
#include "frontend/models/run/options.hpp"
#include "frontend/models/run/scenario_text.hpp"
#include "frontend/models/run/session.hpp"
#include "support/error.hpp"
#include "support/path.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim {

void Session::catch_up() {
    if (!debugger_ || program_ || is_loading() || !error_.empty() || !debugger_->is_live())
        return;
    const Time now = debugger_->now();
    // Stepping runs a little ahead, and inputs may as well act there.
    if (debugger_->timeline().end() <= std::max(now, debugger_->statements_end()) + 1_ms)
        return;
    std::unique_ptr<Debugger> shorter = recipe().run(corner_, now, nullptr);
    shorter->succeed(*debugger_);
    shorter->seek(now);
    debugger_ = std::move(shorter);
    ++generation_;
}

/// False if there is none among the statements.
bool Session::take_set_up(std::string_view statements) {
    Assignments options;
    std::string traffic;
    for (const std::string& line : lines_of(statements)) {
        const std::optional<Assignment> option = set_up_on(line);
        const bool acts_in_a_run = option && (lower_case(trim(line)).starts_with("set") ||
                                              option->name == "fault" || option->name == "attach");
        if (option && !acts_in_a_run) {
            Setup().set(option->name, option->value);
            assign(options, *option);
        } else {
            traffic += line + "\n";
        }
    }
    if (options.empty())
        return false;
    std::string text = with_wait(document_.text(), {});
    for (const Assignment& option : options) {
        if (document_.is_scenario() && option.name != "max-work") {
            text = with_set_up(text, option, document_.text_name());
            assign(document_.set_up, {option.name, ""});
        } else {
            assign(document_.set_up, option);
        }
    }
    document_.change(text + traffic);
    rerun();
    return true;
}

void Session::execute(std::string_view statements, bool jumps_to_their_end) {
    if (take_set_up(statements))
        return;
    finish_loading();
    if (!debugger_ || !error_.empty())
        refuse("nothing more can run until the error is mended");
    catch_up();

    Time gap = std::max(debugger_->now(), debugger_->timeline().end()) - debugger_->statements_end();
    if (gap > 1_ms)
        gap = 1_ms * ((gap.ns - 1) / (1_ms).ns + 1);
    std::string text = with_wait(document_.text(), gap);
    const Time before = debugger_->statements_end() + gap;
    try {
        debugger_->execute(before, statements, document_.text_name(),
                           static_cast<int>(std::count(text.begin(), text.end(), '\n')) + 1);
    } catch (const InputError&) {
        // Some of them may have run.
        if (debugger_->timeline().end() > before || lines_of(statements).size() > 1 ||
            statements.starts_with("attach"))
            rerun();
        throw;
    }
    document_.change(with_wait(text + std::string(statements), {}));
    sources_[document_.text_name()] = lines_of(document_.text());
    ++input_generation_;
    lacks_expectation_ = true;
    if (jumps_to_their_end)
        debugger_->seek(debugger_->timeline().end());
    if (motion_ == Motion::Resting)
        motion_ = Motion::Playing;
}

void Session::expect_present_screen() {
    finish_loading();
    catch_up();
    // Not in the middle of a redraw, unless someone has paused there.
    for (int waited = 0; debugger_ && debugger_->is_live() && is_playing() && waited < 200; ++waited) {
        const auto& transactions = debugger_->timeline().transactions();
        if (transactions.empty() || transactions.back().site.time + 5_ms < debugger_->now())
            break;
        debugger_->run_to(debugger_->now() + 1_ms);
    }
    execute("");
    execute(expect_screen(debugger_->display()));
    lacks_expectation_ = false;
}

void Session::save_as(const std::string& path) {
    finish_loading();
    if (!document_.is_scenario() && (!debugger_ || !error_.empty()))
        refuse("there is no run to save until the error is mended");
    for (const std::string& input : watched_) {
        if (is_same_file(path, input) && !(document_.is_scenario() && input == document_.text_name()))
            refuse("That file is an input of this run. Choose another name.");
    }
    const bool is_firmware = debugger_ && debugger_->report().host;
    if (is_firmware && error_.empty() && debugger_->is_live() &&
        (lacks_expectation_ || (!document_.is_scenario() && document_.text().empty())))
        expect_present_screen();

    Document saved = document_;
    if (!saved.is_scenario()) {
        // A scenario takes neither its module nor its set-up from its source.
        for (const Assignment& option : debugger_->script().plans[0]->saved_setup) {
            if (values_of(document_.set_up, option.name).empty())
                assign(saved.set_up, option);
        }
        assign(saved.set_up, {"module", debugger_->script().hardware.module->reference()});
        if (const std::optional<Script::LateStart>& late = debugger_->script().late_start) {
            assign(saved.set_up, {"start-delay", late->assumption.value});
            saved.change(
                "# The start-delay hides a power-on-wait error. Remove it once the driver waits longer.\n" +
                saved.text());
        }
    }
    if (program_ && debugger_ && values_of(set_up_in(saved.text()), "module").empty())
        assign(saved.set_up, {"module", debugger_->script().hardware.module->reference()});
    saved.save_as(path, is_firmware ? "firmware" : "capture");
    if (debugger_) {
        for (Breakpoint& breakpoint : debugger_->breakpoints)
            breakpoint.file = breakpoint.file == document_.text_name() ? path : breakpoint.file;
    }
    sources_[path] = std::vector(sources_[document_.text_name()]);
    document_ = std::move(saved);
    is_in_conflict_ = false;
    watched_ = {path};
    loaded_stamps_ = stamps();
    rerun();
}

} // namespace lcdsim
