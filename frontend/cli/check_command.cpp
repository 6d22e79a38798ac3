#include "frontend/cli/batch.hpp"
#include "frontend/cli/commands.hpp"
#include "frontend/cli/terminal.hpp"

namespace lcdsim {

int check_command(const Arguments& arguments) {
    return run_batch(arguments, [&](const std::string& path, JunitReport& junit, const std::string& suite) {
        ProgressBar bar;
        const Script script = load_input(path, arguments.load_options(bar.callback()));
        check_outputs(arguments, script.files);
        const CheckResult result = check_corners(script, {arguments.both_supplies, bar.callback()});
        junit.add(suite, result);
        return InputResult{result.passed(),
                           arguments.json ? check_json(result) : check_text(result, style_for(stdout))};
    });
}

} // namespace lcdsim
