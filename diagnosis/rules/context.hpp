#pragma once

#include "diagnosis/findings.hpp"
#include "panel/optics/display.hpp"

namespace lcdsim {

/// What a rule sees of one strobe, after the controller has acted on it. Rules never see the source.
struct StrobeContext {
    const Strobe& strobe;
    const Controller& controller;
    const Display& display;
    Findings& findings;
    Site site;
    int unit;
    std::uint64_t number; ///< Of this strobe on this controller, from 1.

    const Rom& rom() const { return *display.hardware().rom; }
    const Layout& layout() const { return display.module().layout; }
    const Registers& registers() const { return controller.registers(); }
    /// Keeps one controller's retractions from touching the other's findings.
    int variant(int kind = 0) const { return 2 * kind + unit; }
};

} // namespace lcdsim
