#include "frontend/reports/reports.hpp"

#include <fmt/core.h>

namespace lcdsim {
namespace {

std::string wrapped(std::string_view label, std::string_view text) {
    constexpr std::size_t width = 68;
    std::string result = fmt::format("{:<10}", label);
    std::size_t length = 0;
    for (const std::string_view word : split_words(text)) {
        const bool breaks = length > 0 && length + word.size() >= width;
        result += breaks ? "\n          " : length > 0 ? " " : "";
        result += word;
        length = (breaks ? 0 : length + 1) + word.size();
    }
    return result + "\n";
}

std::vector<Rule> errors_first() {
    std::vector<Rule> sorted;
    for (const Level level : {Level::Error, Level::Warning}) {
        for (const Rule* rule : rules()) {
            if (rule->level == level)
                sorted.push_back(*rule);
        }
    }
    return sorted;
}

} // namespace

std::string explain_rule(const Rule& rule, const Style& style) {
    return style(rule.level == Level::Error ? Style::Tone::Error : Style::Tone::Warning,
                 fmt::format("{}[{}]", level_name(rule.level), rule.name)) +
           "\n\n" + wrapped("Symptom", std::string(rule.symptom) + ".") + wrapped("Cause", rule.cause) +
           wrapped("Limit", rule.limit) + wrapped("Cure", rule.cure);
}

std::string list_rules() {
    std::string text;
    for (const Rule& rule : errors_first())
        text += fmt::format("{:<22}{:<9}{}\n", rule.name, level_name(rule.level), rule.symptom);
    return text;
}

std::string rules_markdown() {
    std::string page = "# Rules\n\n| What you see | Rule | Level |\n|---|---|---|\n";
    for (const Rule& rule : errors_first())
        page += fmt::format("| {0} | [{1}](#{1}) | {2} |\n", rule.symptom, rule.name, level_name(rule.level));
    page += "\nAn error fails the run, and a warning does not. `--allow RULE` silences a rule and `--deny "
            "RULE` makes it an\n"
            "error; both are scenario statements too. [Diagnosis](diagnosis.md) says how causes are told "
            "from consequences.\n\n"
            "This page is the output of `lcdsim explain --markdown`; its text is in `diagnosis/rules`.\n";
    for (const Rule& rule : errors_first()) {
        page += fmt::format("\n## {}\n\n{}. {}\n\n- **Limit:** {}\n- **Cure:** {}\n", rule.name, rule.symptom,
                            rule.cause, rule.limit, rule.cure);
    }
    return page;
}

} // namespace lcdsim
