#pragma once

#include "scenarios/corner_check.hpp"

#include <set>

namespace lcdsim {

/// One JUnit XML report, with a suite for each input. No two cases share both their class and their name,
/// since GitLab would keep only one of them.
class JunitReport {
public:
    void add(const std::string& suite, const Report& report);
    void add(const std::string& suite, const CheckResult& result);
    /// An input that could not be run.
    void add_error(const std::string& suite, std::string_view message);
    std::string xml() const;

    /// Whether a file begins as these reports do.
    static bool is_report(std::string_view start);

private:
    struct Case {
        std::string name;
        std::string_view problem; ///< "failure", "error", or empty if it passed.
        std::string_view type;
        std::string message;
        std::string details;
    };
    using Cases = std::vector<Case>;

    static Cases expectation_cases(const Report& report);
    static Case diagnostics_case(const std::string& name, const std::vector<Diagnostic>& diagnostics,
                                 bool excuses_expected);
    void add_suite(const std::string& suite, const Cases& cases, std::string_view output);
    std::string unique_name(const std::string& suite, const std::string& name);

    std::string suites_;
    std::set<std::pair<std::string, std::string>> names_;
    std::size_t failures_ = 0;
    std::size_t errors_ = 0;
};

} // namespace lcdsim
