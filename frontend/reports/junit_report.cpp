#include "frontend/reports/reports.hpp"
#include "support/path.hpp"

#include <fmt/core.h>

namespace lcdsim {
namespace {

class Suite {
public:
    explicit Suite(const Report& report) : name_(xml_escape(file_name(report.input))) {
        for (const Expectation& expectation : report.expectations) {
            add(expectation.where + ": " + expectation.statement, expectation.failures > 0, "expectation",
                expectation.failure, expectation.failure);
        }
        for (const Note& note : report.notes) {
            if (note.fails)
                add("firmware", true, "firmware", note.text, note.text);
        }
    }

    void add(const std::string& name, bool failed, std::string_view type, std::string_view message,
             std::string_view details) {
        ++tests_;
        failures_ += failed ? 1 : 0;
        cases_ += fmt::format(R"(    <testcase classname="{}" name="{}">)", name_, xml_escape(name));
        if (failed) {
            cases_ += fmt::format(R"(<failure type="{}" message="{}">{}</failure>)", type,
                                  xml_escape(message.substr(0, message.find('\n'))), xml_escape(details));
        } else if (!details.empty()) {
            cases_ += fmt::format("<system-out>{}</system-out>", xml_escape(details));
        }
        cases_ += "</testcase>\n";
    }

    /// One case for a list of diagnostics, which fails with the first that `fails`.
    template <typename Fails>
    void add(const std::string& name, const std::vector<Diagnostic>& diagnostics, const Fails& fails) {
        const Diagnostic* first = nullptr;
        std::string details;
        for (const Diagnostic& diagnostic : diagnostics) {
            details += diagnostic_text(diagnostic, {});
            if (first == nullptr && fails(diagnostic))
                first = &diagnostic;
        }
        add(name, first != nullptr, first != nullptr ? first->rule->name : "",
            first != nullptr ? first->message : "", details);
    }

    std::string xml(std::string_view output) const {
        return fmt::format(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\"{1}\" failures=\"{2}\">\n"
            "  <testsuite name=\"{0}\" tests=\"{1}\" failures=\"{2}\" errors=\"0\">\n{3}    "
            "<system-out>{4}</system-out>\n  </testsuite>\n</testsuites>\n",
            name_, tests_, failures_, cases_, xml_escape(output));
    }

private:
    std::string name_;
    std::string cases_;
    int tests_ = 0;
    int failures_ = 0;
};

} // namespace

std::string report_junit(const Report& report) {
    Suite suite(report);
    suite.add("diagnostics", report.diagnostics,
              [](const Diagnostic& diagnostic) { return diagnostic.fails(); });
    return suite.xml(screen_box(report.display) + notes_text(report.notes, {}));
}

std::string check_junit(const CheckResult& result) {
    Suite suite(result.nominal);
    for (const CornerResult& corner : result.corners) {
        suite.add(corner.corner.name(), corner.diagnostics,
                  [](const Diagnostic& diagnostic) { return diagnostic.level == Level::Error; });
    }
    return suite.xml(join(check_advice(result), "\n"));
}

} // namespace lcdsim
