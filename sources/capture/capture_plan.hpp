#pragma once

#include "sources/capture/reader.hpp"
#include "sources/source.hpp"

namespace lcdsim {

class CapturePlan : public SourcePlan {
public:
    std::unique_ptr<Source> open(const SourceContext& context) const override;

    std::shared_ptr<const CaptureFile> file;
    std::vector<int> chosen; ///< The signal behind each channel of `wiring`.
    Wiring wiring;
    Start start = Start::Cold;
    std::optional<Time> power_on;
    Sampling sampling;
};

/// Surveys a capture and finds its wiring and its start. Throws InputError, listing the signals, if it shows
/// no LCD.
std::shared_ptr<const SourcePlan> plan_capture(const std::string& path, const Setup& setup,
                                               const Progress& progress);

/// The same for a capture that is the whole input. `setup` becomes what lcdsim saved in one of its own VCD
/// files, with `overrides` over it.
std::shared_ptr<const SourcePlan> plan_lone_capture(const std::string& path, const Assignments& overrides,
                                                    Setup& setup, const Progress& progress);

} // namespace lcdsim
