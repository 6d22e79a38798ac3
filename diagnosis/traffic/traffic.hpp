// Strobes as the host sent them, apart from what any chip would make of them.
#pragma once

#include "core/pins.hpp"
#include "core/time.hpp"

#include <span>
#include <vector>

namespace lcdsim {

struct PinChange {
    Time time;
    Pins pins;
};

/// The bus just before E falls.
struct Latch {
    Time time;
    std::uint8_t bus = 0;
    bool rs = false;
    bool read = false;
};

enum class Width : std::uint8_t { Four, Eight };

struct Traffic {
    std::vector<Latch> latches;
    Width wires = Width::Four;
};

Traffic traffic_of(std::span<const PinChange> changes, PinMask enable = pin::e);

/// The strobes that make up one written byte, as indices into the latches. On eight wires, and for a nibble
/// with no partner, both are the same.
struct SentByte {
    std::uint32_t high;
    std::uint32_t low;
    bool rs;
    bool in_opening; ///< Before any write with RS high.
};

struct SentBytes {
    std::vector<SentByte> bytes;
    int whole_runs = 0; ///< Runs of nibbles with one level of RS that pair up evenly.
    int torn_runs = 0;
    bool begins_mid_byte = false;
};

/// Pairs the writes up as the host meant them. It needs only RS: a byte ends where RS changes, so the
/// opening is paired backwards from the first text, whatever lone nibbles and lost strobes it holds.
/// `odd_phase` drops the first nibble of traffic in which RS never changes.
SentBytes pair_as_sent(std::span<const Latch> latches, Width width, bool odd_phase = false);

/// A nibble with no partner is the high half.
inline std::uint8_t value_of(SentByte byte, std::span<const Latch> latches, Width width) {
    if (width == Width::Eight)
        return latches[byte.high].bus;
    return static_cast<std::uint8_t>((latches[byte.high].bus & 0xF0) |
                                     (byte.low == byte.high ? 0 : latches[byte.low].bus >> 4));
}

/// The median time from one written character to the next, or between instructions if there is no text. Zero
/// if there are too few.
Time usual_pace(std::span<const Latch> latches, Width width);

} // namespace lcdsim
