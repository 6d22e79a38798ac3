#pragma once

#include "diagnosis/check.hpp"

namespace lcdsim {

/// Compares what a real chip answered in a capture with the model.
class ReadAudit {
public:
    /// `seen` is the bus just before the read strobe fell.
    void on_read(const StrobeContext& context, Pins seen);

    struct Summary {
        std::uint64_t compared = 0;
        std::uint64_t mismatches = 0;
        std::string first_mismatch;
        Site mismatch_site;
        std::optional<std::int64_t> least_fosc; ///< It was ready this soon.
        std::optional<std::int64_t> most_fosc;  ///< It was still busy this late.
    };
    const Summary& summary() const { return summary_; }

private:
    void on_busy_flag(const Strobe& strobe, const Chip& chip, bool busy);

    Summary summary_;
    bool was_busy_ = false;
    bool was_ready_ = false;
    Time instruction_at_ = never;
};

} // namespace lcdsim
