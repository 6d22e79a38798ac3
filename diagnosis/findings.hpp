#pragma once

#include "diagnosis/rule.hpp"
#include "diagnosis/site.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace lcdsim {

struct Wording {
    std::string message;
    std::string help;
    std::optional<Site> began{}; ///< A second place: the Clear that a lost write followed, say.
    std::optional<Site> rival{}; ///< Where another writer broke in.
};

/// Whether lost or mispaired bytes can set the rule off. What a host reports of itself is no such thing.
bool comes_of_garbage(const Rule& rule);

/// The findings that a cause answers for, although some of them were raised before it was known.
struct Aftermath {
    Time from;
    bool (*includes)(const Rule&) = comes_of_garbage;
    Time until = never;
};

/// One cause, with all its repeats.
struct Finding {
    const Rule* rule = nullptr;
    int variant = 0; ///< Tells apart different causes under one rule.
    std::optional<std::size_t> folded_under;
    Site site;
    Wording wording;
    std::uint64_t count = 0; ///< Zero once retracted.
    std::uint64_t confirmed = 0;
    std::uint64_t excused = 0;
    Time last;
    std::uint64_t harmless = 0; ///< Occurrences after which the display was right all the same.
    bool did_harm = false;
    std::optional<Aftermath> aftermath{};
    bool needs_a_loss = false; ///< See Initialisation::Outcome.

    bool works_by_accident() const { return !did_harm && harmless >= count; }
    std::optional<Level> level(const RuleLevels& levels) const {
        return works_by_accident() ? levels.of_accident(*rule) : levels.of(*rule);
    }
};

/// Collects what the rules find. A rule that needs hindsight raises at once, then confirms or retracts.
class Findings {
public:
    struct Occurrence {
        Time time;
        std::size_t finding;
    };

    /// Counts one occurrence and returns the finding's index. `word` is called for the first only.
    template <typename MakeWording>
    std::size_t raise(const Rule& rule, int variant, Site site, const MakeWording& word) {
        const std::size_t index = count(rule, variant, site);
        if (all_[index].count == 1)
            all_[index].wording = word();
        return index;
    }

    /// Makes the occurrences so far proof against `retract`.
    void confirm(const Rule& rule, int variant);
    void retract(const Rule& rule, int variant);

    /// The findings of a rule that have occurred since `began`.
    std::vector<std::size_t> since(const Rule& rule, Time began) const;
    /// Says whether the occurrences so far did harm. If none ever does, the finding is only a warning.
    void weigh(std::size_t index, bool did_harm);
    /// The occurrences so far may be harmless, so the finding is a warning.
    void soften(std::size_t index) { all_[index].harmless = all_[index].count; }
    /// Retracts all of a finding. Losses that were folded under it stand by themselves.
    void dismiss(std::size_t index);

    /// While a cause is set, rules that garbage can set off are folded under it.
    void blame(std::optional<std::size_t> cause, bool bytes_mispaired = false);
    /// Blames the first rule that garbled the traffic, if one did.
    void blame_first_garbling();
    /// Folds under `cause` the garbage that was found since `began`, before the cause was known.
    void adopt_since(Time began, std::size_t cause);
    /// In the report, `cause` stands for its aftermath, and is an error if that holds one.
    void explain(std::size_t cause, const Aftermath& aftermath);
    /// The chip is sound again, so what follows has causes of its own.
    void end_aftermaths(Time now);
    /// Puts each aftermath under its cause. It is for a copy, since the run may go on.
    void fold_aftermaths();

    /// Whether the rule has fired, and may have done harm.
    bool has_harmed(const Rule& rule) const;
    std::optional<std::size_t> blamed() const { return cause_; }
    bool bytes_mispaired() const { return mispaired_; }

    /// The occurrences so far no longer fail the run.
    void excuse_all();

    Finding& operator[](std::size_t index) { return all_[index]; }
    const std::vector<Finding>& all() const { return all_; }

    /// Off by default, so that memory does not grow with the run.
    void keep_occurrences() { keep_occurrences_ = true; }
    const std::vector<Occurrence>& occurrences() const { return occurrences_; }
    /// A copy to add end-of-run findings to.
    Findings without_occurrences() const;

private:
    std::size_t count(const Rule& rule, int variant, Site site);

    std::vector<Finding> all_;
    std::vector<Occurrence> occurrences_;
    std::optional<std::size_t> cause_;
    bool mispaired_ = false;
    bool keep_occurrences_ = false;
};

} // namespace lcdsim
