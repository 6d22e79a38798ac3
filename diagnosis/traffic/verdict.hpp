// Whether a stream of strobes is a driver talking to an HD44780. The search for pins and the wiring rule
// share this.
#pragma once

#include "diagnosis/traffic/trial.hpp"

namespace lcdsim {

/// Each term is in bits; see likelihood.hpp.
struct TrafficEvidence {
    double instructions = 0; ///< Drivers send few of the 256 codes, and in a customary order.
    double text = 0;         ///< Characters, or the rows of glyphs.
    double idle_pins = 0;    ///< Takes back what pins that hardly move would have scored anywhere.
    /// Codes that have come twice before. This tells wirings apart, but a signal is no more
    /// of an LCD's for repeating.
    double repeats = 0;
    double framing = 0; ///< RS comes in long runs; on four wires, of an even number of strobes. Reads come
                        ///< before each byte, or seldom.
    double rhythm = 0;  ///< Hosts pause between bytes, and not between a byte's nibbles.
    double controller =
        0;           ///< The real controller is set up by it, stays in step, and answers as the bus does.
    double pace = 0; ///< It leaves the real controller the time to act, and rests while it waits.

    double total() const {
        return instructions + text + idle_pins + repeats + framing + rhythm + controller + pace;
    }
};

struct Verdict {
    TrafficEvidence evidence;
    double greeting_bits = 0;  ///< The evidence of an opening set-up and the first text alone.
    Width width = Width::Four; ///< That the host uses; it may have eight wires, and use four.
    Start start = Start::Cold;
    bool initialises =
        false; ///< It holds a Function set for its width, and then Display on or two other steps of a set-up.
    bool moves_cursor = false; ///< It has Set DDRAM, Clear or Home between two texts.
    bool keeps_pace = false;   ///< A real chip would lose few of its writes.
    bool is_orderly = false;   ///< Few of its instructions are ones that no driver would send.
    int variety = 0;           ///< Different printable characters.
    bool needs_timing = false; ///< The trial went better with its lost strobes than without.
    Trial trial;

    double bits() const { return evidence.total(); }
    /// Text alone could be any bus's, so traffic that is joined late must also be addressed and paced like an
    /// LCD's. `doubt` is what the way of finding the pins costs, in bits.
    bool is_convincing(double doubt = 0) const;
    /// Whether someone watching the two modules would see the same.
    bool shows_the_same(const Verdict& other) const {
        return trial.text_digest == other.trial.text_digest &&
               trial.registers.ddram == other.trial.registers.ddram;
    }
};

/// That term alone, which needs no data pins.
double framing_evidence(const SentBytes& sent);

Verdict judge_traffic(const Traffic& traffic);

} // namespace lcdsim
