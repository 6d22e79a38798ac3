#pragma once

#include "diagnosis/report.hpp"
#include "sources/wiring/candidate.hpp"

namespace lcdsim {

/// A search ends in one of three ways: found, a choice, or not found.
struct SearchResult {
    std::optional<Candidate> found;
    std::string why; ///< How it was found; or else the choice, or what was seen and what is missing.
    bool is_choice = false;
    bool by_traffic = false;
    std::vector<Note> notes{};
};

/// Goes by the names and the given pins alone, and finds nothing unless the traffic bears them out.
SearchResult confirm_names(const Clues& clues, const Setup& setup);
SearchResult find_wiring(const Clues& clues, const Setup& setup);

/// The --pins and --backpack that the user did not give.
std::vector<Assumption> wiring_assumptions(const SearchResult& result, const Clues& clues,
                                           const Setup& setup);

} // namespace lcdsim
