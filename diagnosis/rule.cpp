#include "diagnosis/rule.hpp"

#include <array>

namespace lcdsim {

std::span<const Rule* const> rules() {
    static constexpr std::array all{
#define LCDSIM_RULE(name) &rule::name,
#include "diagnosis/rules/all.inc"
#undef LCDSIM_RULE
    };
    static_assert(all.size() <= 64, "a RuleSet keeps a bit for each check");
    return all;
}

const Rule* find_rule(std::string_view name) {
    for (const Rule* rule : rules()) {
        if (rule->name == name)
            return rule;
    }
    return nullptr;
}

std::vector<std::string_view> rule_names() {
    std::vector<std::string_view> names;
    names.reserve(rules().size());
    for (const Rule* rule : rules())
        names.push_back(rule->name);
    return names;
}

std::string_view level_name(Level level) {
    return level == Level::Error ? "error" : "warning";
}

void RuleLevels::set_warnings(std::optional<Level> level) {
    warnings_ = level;
    std::erase_if(chosen_, [](const auto& entry) { return entry.first->level == Level::Warning; });
}

std::optional<Level> RuleLevels::of(const Rule& rule) const {
    return rule.level == Level::Warning || chosen_.contains(&rule) ? of_accident(rule) : rule.level;
}

std::optional<Level> RuleLevels::of_accident(const Rule& rule) const {
    const auto found = chosen_.find(&rule);
    return found == chosen_.end() ? warnings_ : found->second;
}

} // namespace lcdsim
