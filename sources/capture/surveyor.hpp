#pragma once

#include "sources/capture/reader.hpp"
#include "sources/source.hpp"
#include "sources/wiring/find_wiring.hpp"

namespace lcdsim {

/// The LCD's signals in a capture, and the survey that they were found in.
struct Surveyed {
    std::vector<int> signals; ///< By channel.
    Survey survey;
    Candidate found;
    std::vector<Assumption> assumed;
    std::vector<Note> notes;
};

/// Reads as much of the file as that takes. Throws InputError, listing the signals, if it shows no LCD or
/// might show one in two ways.
Surveyed survey_capture(const CaptureFile& file, const Setup& setup, const Progress& progress);

} // namespace lcdsim
