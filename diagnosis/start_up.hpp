#pragma once

#include "core/controller.hpp"

namespace lcdsim {

/// Tells which strobes before the first Function set are no traffic, and so are not to be judged.
class StartUp {
public:
    struct Change {
        bool is_probe = false; ///< A driver tells backpacks apart by writing all ones and all zeros.
        bool moves_enable = false;
        bool ends_stray_strobe =
            false; ///< An MCU in reset lets its pins drift high until it takes them over.
    };

    bool is_over() const { return changes_left_ == 0; }
    Change follow(Time now, Pins before, Pins after, const Controller& controller);

private:
    Time rose_at_ = never;
    int changes_left_ = 600;
};

} // namespace lcdsim
