#include "diagnosis/read_audit.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace lcdsim {

void ReadAudit::on_read(const StrobeContext& context, Pins seen) {
    const Strobe& strobe = context.strobe;
    if ((seen.driven & pin::db_high) != pin::db_high)
        return;
    unsigned mask = seen.driven & (strobe.four_bit ? pin::db_high : pin::db);
    if (!strobe.rs) {
        if (!strobe.second_half)
            on_busy_flag(strobe, context.controller.chip(), seen.high(0x80));
        // The counter is in motion until both chips have finished, and how long that takes is the
        // oscillator's affair.
        if (!was_ready_ || strobe.time < context.controller.ready_at() + 10_us)
            return;
        if (!strobe.second_half)
            mask &= 0x7F;
    }
    ++summary_.compared;
    if (((seen.level ^ strobe.bus) & mask) == 0 || summary_.mismatches++ > 0)
        return;
    const int shift = strobe.four_bit ? 4 : 0;
    summary_.mismatch_site = context.site;
    summary_.first_mismatch = fmt::format("a {} read gave {}0x{:X} where the model has 0x{:X}",
                                          strobe.rs ? "data" : "status", strobe.four_bit ? "the nibble " : "",
                                          (seen.level & mask) >> shift, (strobe.bus & mask) >> shift);
}

void ReadAudit::on_busy_flag(const Strobe& strobe, const Chip& chip, bool busy) {
    if (instruction_at_ != strobe.busy_since)
        was_busy_ = false;
    instruction_at_ = strobe.busy_since;
    was_ready_ = !busy;
    was_busy_ |= busy;
    const Time elapsed = strobe.time - strobe.busy_since;
    if (strobe.busy_with == Op::PowerOn || strobe.busy_with == Op::Nothing || elapsed <= Time{} || !was_busy_)
        return;
    const std::int64_t fosc = execution_time(chip, strobe.busy_with).ns * nominal_fosc / elapsed.ns;
    if (busy) {
        summary_.most_fosc = std::min(summary_.most_fosc.value_or(fosc), fosc);
    } else {
        summary_.least_fosc = std::max(summary_.least_fosc.value_or(fosc), fosc);
    }
}

} // namespace lcdsim
