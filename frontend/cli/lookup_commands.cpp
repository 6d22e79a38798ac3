#include "frontend/cli/commands.hpp"
#include "frontend/cli/terminal.hpp"
#include "panel/modules/catalogue.hpp"
#include "panel/modules/datasheet.hpp"
#include "panel/modules/part_number.hpp"
#include "support/error.hpp"

namespace lcdsim {
namespace {

std::string codes_of(const std::vector<Choice>& choices) {
    Words codes;
    for (const Choice& choice : choices) {
        if (!choice.code.empty())
            codes.push_back(choice.code);
    }
    return join(codes, " ");
}

std::string list_families(const std::vector<Family>& families, const Style& style) {
    const auto row = [](auto... cells) {
        return fmt::format("{:<17}{:<6}{:<9}{:<12}{:<9}{:<16}{}", cells...);
    };
    std::string text =
        style(Style::Tone::Strong, row("Module", "Size", "Chip", "Outline, mm", "Glass", "Backlights", "")) +
        "\n";
    for (const Family& family : families) {
        text +=
            row(family.name + (family.edition.empty() ? "" : "-" + family.edition),
                fmt::format("{}x{}", family.layout.columns(), family.layout.rows()), family.chip->name,
                fmt::format("{:g} x {:g}", family.mechanics.outline.x, family.mechanics.outline.y),
                codes_of(glass_choices(family)), codes_of(backlight_choices(family)), family.description) +
            "\n";
    }
    return text +
           "\nA part number adds letters to the module: AC-162BYILY, AC-162BSTQW-H, 20x4-GA.\n"
           "  Glass      N TN, G STN grey, Y STN yellow-green, S STN negative\n"
           "  Polariser  A/B reflective, I/J transflective, T/U negative (seen from 6/12 o'clock)\n"
           "  Backlight  none, or Q edge LED, L array LED, E EL; then Y yellow-green, B blue, W white\n"
           "  -H         extended temperature\n"
           "`lcdsim modules PART` describes one.\n";
}

std::string describe_module(const Module& module, const Style& style) {
    std::string text = style(Style::Tone::Strong, module.part_number) +
                       printable(module.description.empty() ? "\n" : ": " + module.description + "\n");
    for (const Fact& fact : datasheet(module))
        text += printable(fmt::format("  {:<15}{}\n", fact.label,
                                      join(split(fact.value, '\n'), "\n" + std::string(17, ' '))));
    return text;
}

} // namespace

int modules_command(const Arguments& arguments) {
    if (arguments.subject.empty()) {
        print(stdout, arguments.json ? families_json(built_in_families())
                                     : list_families(built_in_families(), style_for(stdout)));
    } else {
        const Module module = load_module(arguments.subject);
        print(stdout, arguments.json ? module_json(module) : describe_module(module, style_for(stdout)));
    }
    return exit_status::passed;
}

int explain_command(const Arguments& arguments) {
    if (arguments.markdown || arguments.subject.empty()) {
        print(stdout, arguments.markdown ? rules_markdown() : list_rules());
        return exit_status::passed;
    }
    const Rule* const rule = find_rule(lower_case(arguments.subject));
    if (rule == nullptr)
        refuse("unknown rule {}; {}", in_quotes(arguments.subject), suggest(arguments.subject, rule_names()));
    print(stdout, explain_rule(*rule, style_for(stdout)));
    return exit_status::passed;
}

} // namespace lcdsim
