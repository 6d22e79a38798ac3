#include "diagnosis/report.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

Diagnostic to_diagnostic(const Finding& finding, Level level, const Places& places) {
    Diagnostic diagnostic{finding.rule,
                          level,
                          finding.site,
                          finding.count,
                          places.where(finding.site),
                          finding.wording.message,
                          finding.wording.help};
    if (finding.wording.began)
        diagnostic.began_where = places.where(*finding.wording.began);
    if (diagnostic.began_where == diagnostic.where)
        diagnostic.began_where.clear();
    if (const Place* place = places.find(finding.site.origin);
        place != nullptr && (!place->frame().function.empty() || place->frames.size() > 1)) {
        diagnostic.stack = place->frames;
        diagnostic.function = place->frame().function;
        if (finding.rule->has(trait::rests_on_time) && place->driver < place->blamed)
            diagnostic.driver = place->frames[place->driver];
    }
    if (const std::optional<Site> rival = finding.wording.rival) {
        diagnostic.rival_where = places.where(*rival);
        if (const Place* place = places.find(rival->origin))
            diagnostic.rival_stack = place->frames;
    }
    diagnostic.variant = finding.variant;
    diagnostic.needs_a_loss = finding.needs_a_loss;
    diagnostic.expected = finding.excused >= finding.count;
    return diagnostic;
}

} // namespace

bool Diagnostic::involves(const Rule& other) const {
    return rule == &other || std::any_of(consequences.begin(), consequences.end(),
                                         [&](Consequence c) { return c.rule == &other; });
}

std::string Assumption::spelt() const {
    return value.empty() ? option : option + " " + shell_word(value);
}

void note_assumptions(std::vector<Diagnostic>& diagnostics, const std::vector<Assumption>& assumed) {
    for (Diagnostic& diagnostic : diagnostics) {
        for (const Assumption& assumption : assumed) {
            if (diagnostic.rule->has(assumption.bears_on))
                diagnostic.assumes.push_back(assumption.spelt());
        }
    }
}

bool has_errors(const std::vector<Diagnostic>& diagnostics) {
    return std::any_of(diagnostics.begin(), diagnostics.end(),
                       [](const Diagnostic& d) { return d.level == Level::Error; });
}

std::vector<Diagnostic> diagnose(const Findings& findings, const RuleLevels& levels, const Places& places) {
    const std::vector<Finding>& all = findings.all();
    const auto level_of = [&](const Finding& finding) {
        return finding.count > 0 ? finding.level(levels) : std::nullopt;
    };
    std::vector<Diagnostic> diagnostics;
    for (std::size_t index = 0; index < all.size(); ++index) {
        const Finding& finding = all[index];
        const std::optional<Level> level = level_of(finding);
        // An error stands by itself when its cause was retracted, or is a warning that would hide it. A cause
        // with an aftermath becomes an error instead, unless it is silenced.
        const auto stands_alone = [&](const Finding& child) {
            const Finding& parent = all[child.folded_under.value_or(0)];
            const bool hides = parent.aftermath ? !level_of(parent) && parent.rule->level == Level::Warning
                                                : level_of(parent) == Level::Warning;
            return level_of(child) == Level::Error && (parent.count == 0 || hides);
        };
        if (!level || (finding.folded_under && !stands_alone(finding)))
            continue;
        Diagnostic& diagnostic = diagnostics.emplace_back(to_diagnostic(finding, *level, places));
        for (const Finding& child : all) {
            if (child.folded_under != index || !level_of(child) || stands_alone(child))
                continue;
            if (level == Level::Warning && level_of(child) == Level::Error) {
                const bool is_first = std::exchange(diagnostic.level, Level::Error) == Level::Warning;
                diagnostic.expected = (is_first || diagnostic.expected) &&
                                      (child.excused >= child.count || finding.excused >= finding.count);
            }
            auto& folded = diagnostic.consequences;
            const auto known =
                std::find_if(folded.begin(), folded.end(), [&](auto c) { return c.rule == child.rule; });
            if (known == folded.end()) {
                folded.push_back({child.rule, child.count});
            } else {
                known->count += child.count;
            }
        }
    }
    std::stable_sort(diagnostics.begin(), diagnostics.end(),
                     [](const Diagnostic& a, const Diagnostic& b) { return a.site.time < b.site.time; });
    return diagnostics;
}

std::uint64_t Report::expectations_passed() const {
    return std::accumulate(expectations.begin(), expectations.end(), std::uint64_t{0},
                           [](auto sum, const Expectation& e) { return sum + e.passes; });
}

std::uint64_t Report::expectations_failed() const {
    return std::accumulate(expectations.begin(), expectations.end(), std::uint64_t{0},
                           [](auto sum, const Expectation& e) { return sum + e.failures; });
}

bool Report::ran_as_expected() const {
    return expectations_failed() == 0 &&
           std::none_of(notes.begin(), notes.end(), [](const Note& note) { return note.fails; });
}

bool Report::passed() const {
    return ran_as_expected() && std::none_of(diagnostics.begin(), diagnostics.end(),
                                             [](const Diagnostic& d) { return d.fails(); });
}

} // namespace lcdsim
