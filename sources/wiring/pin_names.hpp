// What signals' names say of their part in the bus.
#pragma once

#include "sources/wiring/wiring.hpp"

namespace lcdsim {

struct NameHint {
    PinMask control = 0;   ///< RS, R/W, E, E2, SCL, SDA or the backlight, if it is named as one.
    bool is_loose = false; ///< By a word that other designs use too, such as "dc" or "strobe".
    bool is_data = false;
    bool says_lcd = false;
    bool says_output = false;
    bool in_vector = false;
    int depth = 0; ///< Scopes beyond those of the outermost signal. The pins are outermost; inner names are
                   ///< their sources.
    int number = -1;
    std::string series; ///< The whole name but for the number.

    /// In bits, for its being on `pin`.
    double evidence(PinMask pin) const;
};

std::vector<NameHint> read_names(const std::vector<std::string>& names);

/// The wirings that the names alone suggest, likeliest first; never none. A wiring may lack pins. Pins that
/// `given` has are kept.
std::vector<Wiring> wirings_by_name(const std::vector<NameHint>& hints, const Wiring& given);

} // namespace lcdsim
