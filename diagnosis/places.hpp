#pragma once

#include "diagnosis/site.hpp"

#include <optional>
#include <string>
#include <vector>

namespace lcdsim {

/// One line of a scenario or of firmware's source.
struct Frame {
    std::string file;
    int line = 0;
    std::string function; ///< Firmware only. Without debug information, the symbol and address.

    /// "lcd.c:42".
    std::string position() const;
};

/// What an Origin stands for.
struct Place {
    std::vector<Frame> frames; ///< Innermost first.
    std::size_t blamed = 0;    ///< The frame to name: the first above the driver.

    /// For a capture: what to add to simulated time to get the file's own.
    std::optional<Time> capture_offset;
    std::size_t driver = 0; ///< The frame of the driver's own line, if it comes before `blamed`.

    const Frame& frame() const { return frames[blamed]; }
};

class Places {
public:
    Origin add(Place place);
    /// Null for Origin::Unknown.
    const Place* find(Origin origin) const;
    /// "slow-clear.lcd:8", "lcd.c:42" or "capture.sr at 12.345000 ms".
    std::string where(Site site) const;
    std::size_t size() const { return places_.size(); }

private:
    std::vector<Place> places_;
};

} // namespace lcdsim
