#pragma once

#include "diagnosis/rules/context.hpp"

namespace lcdsim {

/// The host's fixed delay after one kind of instruction. Waits that follow BF are left out.
struct Wait {
    Time shortest = never;
    Site site;
    std::uint64_t count = 0;
};
using Waits = std::array<Wait, op_count>;

/// power-on-wait, write-while-busy and after-busy-gap.
class BusyRules {
public:
    void on_strobe(const StrobeContext& context) {
        const Strobe& strobe = context.strobe;
        if (strobe.read && !strobe.rs) {
            if (!strobe.second_half && (strobe.bus & 0x80) == 0)
                wait_accounted_ = true;
            return;
        }
        if (!wait_accounted_) {
            wait_accounted_ = true;
            Wait& wait = waits_[static_cast<std::size_t>(strobe.busy_with)];
            if (const Time gap = strobe.time - strobe.busy_since; gap < wait.shortest)
                wait = {gap, context.site, wait.count};
            ++wait.count;
        }
        if (strobe.outcome == Strobe::Outcome::Lost)
            return on_lost(context);
        if (losing_)
            after_loss(context);
        if (strobe.time < strobe.busy_until + context.controller.gap_after_busy())
            on_tight_write(context);
        if (strobe.outcome != Strobe::Outcome::Completed || strobe.op == Op::Nothing)
            return;
        wait_accounted_ = false;
        last_executed_.time = context.site.time;
        last_executed_.origin = context.site.origin;
        if (context.findings.blamed())
            on_executed_while_blaming(context);
    }
    /// The host has seen, or knows, that the chip is ready.
    void host_waited() { wait_accounted_ = true; }
    /// After a power cycle: forgets all but the waits.
    void restart() { wait_accounted_ = losing_ = half_lost_ = false; }
    const Waits& waits() const { return waits_; }

private:
    void on_lost(const StrobeContext& context);
    void on_early_write(const StrobeContext& context);
    void after_loss(const StrobeContext& context);
    static void on_tight_write(const StrobeContext& context);
    static void on_executed_while_blaming(const StrobeContext& context);

    Waits waits_{};
    Site last_executed_;
    Strobe first_lost_;
    std::size_t last_loss_ = 0;
    bool wait_accounted_ = false;
    bool losing_ = false;
    bool half_lost_ = false;
    int early_strays_ = 0;
};

} // namespace lcdsim
