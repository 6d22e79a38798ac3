#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace lcdsim {

class Check;
struct CheckStart;

enum class Level : std::uint8_t { Warning, Error };

namespace trait {
/// It loses or mispairs bytes, and so explains what is found wrong at the end of the run.
inline constexpr unsigned garbles = 1;
/// Lost or mispaired bytes can set it off, so it folds under their cause.
inline constexpr unsigned follows_garbage = 2;
/// The same, for mispaired bytes alone.
inline constexpr unsigned follows_mispairing = 4;
/// Its check follows the whole module, through power cycles, and not one controller.
inline constexpr unsigned whole_module = 8;
// The guesses on which it may rest.
inline constexpr unsigned rests_on_module = 16;
inline constexpr unsigned rests_on_time = 32;
inline constexpr unsigned rests_on_pins = 64;
inline constexpr unsigned rests_on_start = 128;
inline constexpr unsigned rests_on_mcu = 256;
} // namespace trait

/// Each is defined beside its check, in rules/. The text is that of `lcdsim explain` and of the manual.
struct Rule {
    std::string_view name;
    Level level;
    unsigned traits = 0;
    std::string_view symptom;
    std::string_view cause;
    std::string_view limit;
    std::string_view cure;
    std::unique_ptr<Check> (*make_check)(const CheckStart&) = nullptr;

    bool has(unsigned trait) const { return (traits & trait) != 0; }
};

namespace rule {
#define LCDSIM_RULE(name) extern const Rule name;
#include "diagnosis/rules/all.inc"
#undef LCDSIM_RULE
} // namespace rule

std::span<const Rule* const> rules();
/// Null if there is no such rule.
const Rule* find_rule(std::string_view name);
std::vector<std::string_view> rule_names();
std::string_view level_name(Level level);

/// The levels of a run: each rule's own, unless the user has allowed or denied it.
class RuleLevels {
public:
    /// No level silences the rule.
    void set(const Rule& rule, std::optional<Level> level) { chosen_[&rule] = level; }
    /// For every rule that is a warning, and every error that works by accident.
    void set_warnings(std::optional<Level> level);
    std::optional<Level> of(const Rule& rule) const;
    std::optional<Level> of_accident(const Rule& rule) const;
    std::optional<Level> of_warnings() const { return warnings_; }

private:
    std::map<const Rule*, std::optional<Level>> chosen_;
    std::optional<Level> warnings_ = Level::Warning;
};

} // namespace lcdsim
