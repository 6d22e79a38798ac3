#include "frontend/cli/commands.hpp"
#include "frontend/cli/terminal.hpp"
#include "support/output_file.hpp"

namespace lcdsim {

int check_command(const Arguments& arguments) {
    ProgressBar bar;
    const Script script = load_input(arguments.subject, arguments.load_options(bar.callback()));
    check_outputs(arguments, script);
    const CheckResult result = check_corners(script, {arguments.both_supplies, bar.callback()});
    bar.clear();
    if (!arguments.junit.empty())
        write_file(arguments.junit, check_junit(result));
    print(stdout, arguments.json ? check_json(result) : check_text(result, style_for(stdout)));
    return result.passed() ? exit_status::passed : exit_status::failed;
}

} // namespace lcdsim
