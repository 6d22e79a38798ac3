// How much a stream of strobes looks like a driver talking to an HD44780. The score is a log-likelihood
// ratio against random bytes, in bits; the frequencies behind it are estimates.
#pragma once

#include "core/controller.hpp"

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

enum class Wires : std::uint8_t {
    Four,
    Eight,
    EightButLowUnknown, ///< A step in the search for an 8-bit wiring.
};

struct Traffic {
    std::vector<Latch> latches;
    Wires wires = Wires::Four;
};

Traffic latches_of(std::span<const PinChange> changes, PinMask enable = pin::e);

/// Scores strobes one at a time, so that a search can give up early.
class TrafficScore {
public:
    TrafficScore(Start start, Wires wires);

    void feed(const Latch& latch);
    double bits() const { return bits_; }
    /// The best that `bits` has been: a sound opening counts even if a memory test follows.
    double peak_bits() const { return peak_bits_; }
    bool turned_display_on() const { return display_on_; }
    /// Different characters seen.
    int variety() const { return variety_; }

private:
    void add(unsigned symbol, float bits);
    void take_byte(std::uint8_t byte, bool rs, bool whole);

    std::array<std::uint8_t, 512> seen_{};
    Latch first_half_;
    Time inside_gap_ = long_ago;
    Time last_time_;
    Time last_write_ = long_ago; ///< Unless a read has come since.
    double bits_ = 0;
    double peak_bits_ = 0;
    int variety_ = 0;
    int rhythm_faults_ = 0;
    int hasty_writes_ = 0;
    int repeats_ = 0;
    unsigned last_symbol_ = 512;
    Wires wires_;
    bool eight_bit_;
    bool half_pending_ = false;
    bool skip_first_;
    bool in_cgram_ = false;
    bool display_on_ = false;
};

/// Whether the first strobes are the start of an initialisation.
bool opens_with_reset(std::span<const Latch> latches, Wires wires);

struct Verdict {
    double bits = -1e9;
    Start start = Start::Cold;
    bool initialises = false; ///< Opens with a reset and goes on to turn the display on.
    int variety = 0;
    double peak_bits = 0;
    Time mean_gap{}; ///< Between write strobes.

    bool is_convincing(double least_bits = 12) const {
        return initialises ? peak_bits >= least_bits : bits >= 40 && variety >= 6;
    }
};

/// Under the start that fits best.
Verdict judge_traffic(const Traffic& traffic);

} // namespace lcdsim
