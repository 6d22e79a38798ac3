#pragma once

#include "diagnosis/rules/context.hpp"

namespace lcdsim {

/// row-overrun and row-offsets. A "run" is the text written between two moves of the address counter.
class LayoutRules {
public:
    void on_transfer(const StrobeContext& context) {
        if (context.strobe.op == Op::WriteData && cells_cleared_ > 0) {
            --cells_cleared_;
        } else {
            examine(context);
        }
    }

private:
    enum Kind : std::uint8_t { OffGlass, OtherRow };

    void examine(const StrobeContext& context);
    void on_text(const StrobeContext& context);
    void report(const StrobeContext& context, std::optional<Cell> cell);
    void begin_run(const StrobeContext& context);
    static void settle(const StrobeContext& context, Kind kind, bool stands);

    std::uint8_t run_start_ = 0;
    int cells_cleared_ = 0;         ///< Further writes that will stay on this row, and need no look.
    std::optional<Cell> last_cell_; ///< Counting those.
    std::optional<int> left_row_;
    bool reported_ = false;
    bool off_glass_open_ = false;
    bool uses_hidden_ram_ = false; ///< It scrolls or reads back, so text beyond the glass is deliberate.
};

} // namespace lcdsim
