#pragma once

#include "diagnosis/rules/context.hpp"

namespace lcdsim {

/// invalid-address, stale-read and clear-flicker.
class UsageRules {
public:
    void on_transfer(const StrobeContext& context) {
        if (context.strobe.op == Op::WriteData && !address_in_doubt_) {
            wrote_since_clear_ = true;
        } else {
            examine(context);
        }
    }

private:
    void examine(const StrobeContext& context);
    void on_clear(const StrobeContext& context);

    Time last_clear_ = long_ago;
    int quick_redraws_ = 0;
    bool wrote_since_clear_ = false;
    bool address_in_doubt_ = false;
};

} // namespace lcdsim
