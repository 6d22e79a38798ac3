#pragma once

#include "tests/helpers.hpp"

namespace lcdsim::test {

/// A capture of a made-up board, with what its display shows.
struct MadeTrace {
    Recording recording;
    std::string screen;
    std::string description;
    bool is_scattered; ///< The data pins are in no order.
};

/// The seed chooses the width, the initialisation, the text, the pacing, the order of the pins and what else
/// is on the board.
MadeTrace make_lcd_trace(unsigned seed);
/// Counters, handshaken buses, a CPU's bus, multiplexed digits, a keypad or noise.
Recording make_other_trace(unsigned seed);

} // namespace lcdsim::test
