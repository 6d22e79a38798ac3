#include "frontend/cli/batch.hpp"

#include "frontend/cli/terminal.hpp"
#include "support/output_file.hpp"
#include "support/text_input.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

std::vector<std::string> list_inputs(const std::vector<std::string>& paths) {
    if (std::count(paths.begin(), paths.end(), "-") > 1)
        refuse("standard input (-) can be read only once");
    std::vector<std::string> inputs;
    for (const std::string& path : paths) {
        if (path == "-" || !is_folder(path)) {
            inputs.emplace_back(path == "-" ? standard_input : path);
            continue;
        }
        const std::vector<std::string> scenarios = files_ending(path, ".lcd");
        if (scenarios.empty())
            refuse("{}: the folder has no .lcd files; name captures and firmware one by one", path);
        inputs.insert(inputs.end(), scenarios.begin(), scenarios.end());
    }
    return inputs;
}

int run_alone(const std::string& input, const Arguments& arguments, const InputCommand& command) {
    JunitReport junit;
    const InputResult result = command(input, junit, file_name(input));
    if (!arguments.junit.empty())
        write_file(arguments.junit, junit.xml());
    print(stdout, result.output);
    return result.passed ? exit_status::passed : exit_status::failed;
}

int run_several(const std::vector<std::string>& inputs, const Arguments& arguments,
                const InputCommand& command) {
    check_outputs(arguments, inputs);
    JunitReport junit;
    std::vector<InputOutcome> outcomes;
    int status = exit_status::passed;
    for (const std::string& input : inputs) {
        if (!arguments.json)
            print(stdout, style_for(stdout)(Style::Tone::Strong, "==> " + input) + "\n");
        InputResult result;
        bool usable = true;
        try {
            result = command(input, junit, input);
        } catch (const OutputClash&) {
            throw;
        } catch (const InputError& error) {
            usable = false;
            junit.add_error(input, error.what());
            flush(stdout);
            print(stderr, error_line(error.what()));
            result.output = arguments.json ? error_json(error.what()) : "";
        }
        if (!arguments.json)
            print(stdout, result.output + "\n");
        outcomes.push_back({input, arguments.json ? result.output : "", result.passed, usable});
        status = std::max(status, !usable         ? exit_status::unusable
                                  : result.passed ? exit_status::passed
                                                  : exit_status::failed);
    }
    if (!arguments.junit.empty())
        write_file(arguments.junit, junit.xml());
    print(stdout, arguments.json ? batch_json(outcomes) : batch_summary(outcomes, style_for(stdout)));
    return status;
}

} // namespace

void check_outputs(const Arguments& arguments, const std::vector<std::string>& inputs) {
    std::vector<std::string> earlier;
    for (const std::string& path :
         {arguments.junit, arguments.png, arguments.svg, arguments.gif, arguments.vcd}) {
        if (path.empty())
            continue;
        for (const std::string& input : inputs) {
            if (is_same_file(path, input))
                throw OutputClash(path +
                                  ": is an input of this run, and would be replaced; choose another name");
        }
        const bool repeated = std::count(earlier.begin(), earlier.end(), absolute_path(path)) > 0;
        if (repeated && !path.starts_with("/dev/"))
            refuse("{}: is named for two outputs", path);
        earlier.push_back(absolute_path(path));
        const OutputFile trial(path);
    }
}

int run_batch(const Arguments& arguments, const InputCommand& command) {
    const std::vector<std::string> inputs = list_inputs(arguments.paths);
    if (inputs.size() == 1)
        return run_alone(inputs[0], arguments, command);
    if (!(arguments.png + arguments.svg + arguments.gif + arguments.vcd).empty())
        refuse("--png, --svg, --gif and --vcd take one input, and there are {}", inputs.size());
    return run_several(inputs, arguments, command);
}

void report_unusable(const std::string& path, std::string_view message) noexcept {
    bool is_old_report = false;
    try {
        is_old_report = is_regular_file(path) && JunitReport::is_report(read_start(path));
        // Any other file there may be an input, unless it is named like a report.
        if (path.empty() || (!is_old_report && !lower_case(path).ends_with(".xml")))
            return;
        JunitReport junit;
        junit.add_error("lcdsim", message);
        write_file(path, junit.xml());
    } catch (const std::exception&) {
        if (is_old_report)
            static_cast<void>(std::remove(path.c_str())); // The disk may be full.
    }
}

} // namespace lcdsim
