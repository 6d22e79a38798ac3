#pragma once

#include "sources/wiring/wiring.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace lcdsim {

/// Every channel of a survey as it stood at the falls of one of them, which is taken for E.
class Strobes {
public:
    /// Enough for an initialisation and some text, even among the reads of a host that polls.
    static constexpr std::size_t most = 4096;

    class Bits {
    public:
        bool operator[](std::size_t at) const { return (words_[at / 64] >> at % 64 & 1) != 0; }
        void set(std::size_t from, std::size_t to);
        std::size_t count() const;
        std::size_t differences(const Bits& other) const;
        friend auto operator<=>(const Bits&, const Bits&) = default;

    private:
        std::array<std::uint64_t, most / 64> words_{};
    };

    struct Column {
        Bits high; ///< Open pins count as high, as on the module.
        Bits released;
        std::size_t known = 0;    ///< Strobes, from the first.
        std::size_t changed = 0;  ///< Strobes before which it changed.
        std::size_t restless = 0; ///< Strobes before which it changed more often than a bus pin has need to.
        std::size_t unsteady = 0; ///< Strobes during which, or at whose end, it changed.
        std::size_t before_use = 0; ///< Strobes that came before it was first driven.
        bool moves = false;         ///< From one strobe to another.
        bool goes_on = false;       ///< It keeps changing after the last strobe.
        int kind = 0;               ///< The first channel that reads the same at every strobe.
    };

    Strobes(const Survey& survey, int enable);

    std::size_t size() const { return times_.size(); }
    int enable() const { return enable_; }
    const Column& operator[](int channel) const { return columns_[channel]; }
    /// The first few channels of its kind.
    const std::vector<int>& twins(int channel) const { return twins_[columns_[channel].kind]; }
    /// How many kinds of channel move from one strobe to another.
    int moving_kinds() const;
    /// Whether it holds still between the strobes, as no clock or counter does.
    bool is_calm(int channel) const {
        return channel != enable_ && columns_[channel].restless * 2 <= columns_[channel].known &&
               columns_[channel].known >= std::min<std::size_t>(size(), 16);
    }
    /// The share of the time for which E is high.
    double duty() const { return duty_; }

    /// Of the first strobes that follow a change of the bus, the share that do so promptly or after a delay
    /// that recurs.
    /// It is near 1 for the signal that the host's routine pulses, and small for one that only happens to
    /// sample the bus.
    double share_in_time(const Survey& survey, const Wiring& wiring) const;

    /// Pins that are not wired are open; R/W is then low.
    Traffic traffic(const Wiring& wiring, std::size_t most_writes = 1500) const;

private:
    Column sample(const Survey::Channel& channel) const;

    std::vector<Survey::Step> rises_;
    std::vector<Survey::Step> falls_;
    std::vector<Time> times_;
    std::vector<Column> columns_;
    std::vector<std::vector<int>> twins_; ///< By kind.
    double duty_ = 0;
    int enable_;
};

} // namespace lcdsim
