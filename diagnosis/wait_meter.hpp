#pragma once

#include "core/controller.hpp"
#include "diagnosis/site.hpp"

namespace lcdsim {

/// The host's fixed delay after one kind of instruction. Waits that follow BF are left out.
struct Wait {
    Time shortest = never;
    Site site;
    std::uint64_t count = 0;
};
using Waits = std::array<Wait, op_count>;

/// Measures those delays for one controller.
class WaitMeter {
public:
    void on_strobe(const Strobe& strobe, Site site) {
        if (strobe.read && !strobe.rs) {
            accounted_ |= !strobe.second_half && (strobe.bus & 0x80) == 0;
            return;
        }
        if (!accounted_) {
            Wait& wait = waits_[static_cast<std::size_t>(strobe.busy_with)];
            if (const Time gap = strobe.time - strobe.busy_since; gap < wait.shortest)
                wait = {gap, site, wait.count};
            ++wait.count;
        }
        accounted_ = strobe.outcome != Strobe::Outcome::Completed || strobe.op == Op::Nothing;
    }
    /// The host has seen, or knows, that the chip is ready.
    void host_waited() { accounted_ = true; }
    void powered_anew() { accounted_ = false; }
    const Waits& waits() const { return waits_; }

private:
    Waits waits_{};
    bool accounted_ = false;
};

} // namespace lcdsim
