#pragma once

#include "diagnosis/rules/context.hpp"

namespace lcdsim {

/// init-wait, never-initialised and line-mode.
class InitRules {
public:
    explicit InitRules(bool initialised = false) : initialised_(initialised), ever_on_(initialised) {}

    void on_strobe(const StrobeContext& context) {
        if (!context.strobe.rs || !text_is_routine_)
            examine(context);
    }
    /// What only the end of the run can show.
    void conclude(const Display& display, int unit, Site end, Findings& findings) const;
    /// A Function set has been executed.
    bool initialised() const { return initialised_; }

private:
    void examine(const StrobeContext& context);
    void on_reset_step(const StrobeContext& context);
    void on_text(const StrobeContext& context);

    std::array<Site, 3> resets_{};
    std::size_t reset_count_ = 0;
    std::optional<Site> first_text_;
    Site last_function_set_;
    int writes_before_init_ = 0;
    bool initialised_;
    bool ever_on_;
    bool line_mode_reported_ = false;
    bool text_is_routine_ = false; ///< Text has been judged since the last instruction.
};

} // namespace lcdsim
