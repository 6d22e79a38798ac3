#include "diagnosis/start_up.hpp"

namespace lcdsim {

StartUp::Change StartUp::follow(Time now, Pins before, Pins after, const Controller& controller) {
    constexpr Time longest_driven_strobe = 10_ms;
    if (((before.pulled_up() ^ after.pulled_up()) & ~pin::serial) == 0)
        return {};
    changes_left_ = controller.last_strobe().op == Op::FunctionSet ? 0 : changes_left_ - 1;
    const bool enabled = after.high(pin::e);
    Change change;
    change.is_probe = (after.driven & pin::scl) != 0 && (after.pulled_up() & pin::address) != 0 && enabled;
    change.moves_enable = before.high(pin::e) != enabled;
    change.ends_stray_strobe = change.moves_enable && !enabled && now - rose_at_ > longest_driven_strobe;
    if (change.moves_enable && enabled)
        rose_at_ = now;
    return change;
}

} // namespace lcdsim
