#include "frontend/reports/junit_report.hpp"

#include "frontend/reports/reports.hpp"

namespace lcdsim {
namespace {

constexpr std::string_view junit_opening = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites ";

} // namespace

JunitReport::Cases JunitReport::expectation_cases(const Report& report) {
    Cases cases;
    for (const Expectation& expectation : report.expectations) {
        cases.push_back({expectation.where + ": " + expectation.statement,
                         expectation.failures > 0 ? "failure" : "", "expectation", expectation.failure,
                         expectation.failure});
    }
    for (const Note& note : report.notes) {
        if (note.fails)
            cases.push_back({"run", "failure", "run", note.text, note.text});
    }
    return cases;
}

JunitReport::Case JunitReport::diagnostics_case(const std::string& name,
                                                const std::vector<Diagnostic>& diagnostics,
                                                bool excuses_expected) {
    Case result{name};
    for (const Diagnostic& diagnostic : diagnostics) {
        result.details += diagnostic_text(diagnostic, {});
        if (result.problem.empty() &&
            (excuses_expected ? diagnostic.fails() : diagnostic.level == Level::Error))
            result = {name, "failure", diagnostic.rule->name, diagnostic.message, result.details};
    }
    return result;
}

std::string JunitReport::unique_name(const std::string& suite, const std::string& name) {
    std::string unique = name;
    for (int use = 2; !names_.emplace(xml_escape(suite), xml_escape(unique)).second; ++use)
        unique = fmt::format("{} ({})", name, use);
    return unique;
}

void JunitReport::add_suite(const std::string& suite, const Cases& cases, std::string_view output) {
    std::string body;
    std::size_t failures = 0;
    std::size_t errors = 0;
    for (const Case& test : cases) {
        failures += test.problem == "failure" ? 1 : 0;
        errors += test.problem == "error" ? 1 : 0;
        body += fmt::format(R"(    <testcase classname="{}" name="{}">)", xml_escape(suite),
                            xml_escape(unique_name(suite, test.name)));
        if (!test.problem.empty()) {
            body += fmt::format(R"(<{0} type="{1}" message="{2}">{3}</{0}>)", test.problem, test.type,
                                xml_escape(test.message.substr(0, test.message.find('\n'))),
                                xml_escape(test.details));
        } else if (!test.details.empty()) {
            body += fmt::format("<system-out>{}</system-out>", xml_escape(test.details));
        }
        body += "</testcase>\n";
    }
    suites_ += fmt::format("  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"{}\">\n{}    "
                           "<system-out>{}</system-out>\n  </testsuite>\n",
                           xml_escape(suite), cases.size(), failures, errors, body, xml_escape(output));
    failures_ += failures;
    errors_ += errors;
}

void JunitReport::add(const std::string& suite, const Report& report) {
    Cases cases = expectation_cases(report);
    cases.push_back(diagnostics_case("diagnostics", report.diagnostics, true));
    add_suite(suite, cases, screen_box(report.display) + notes_text(report, {}));
}

void JunitReport::add(const std::string& suite, const CheckResult& result) {
    Cases cases = expectation_cases(result.nominal);
    for (const CornerResult& corner : result.corners)
        cases.push_back(diagnostics_case(corner.corner.name(), corner.diagnostics, false));
    add_suite(suite, cases, join(check_advice(result), "\n"));
}

void JunitReport::add_error(const std::string& suite, std::string_view message) {
    add_suite(suite, {{"input", "error", "unusable", std::string(message), std::string(message)}}, "");
}

std::string JunitReport::xml() const {
    return fmt::format("{}tests=\"{}\" failures=\"{}\" errors=\"{}\">\n{}</testsuites>\n", junit_opening,
                       names_.size(), failures_, errors_, suites_);
}

bool JunitReport::is_report(std::string_view start) {
    return start.starts_with(junit_opening);
}

} // namespace lcdsim
