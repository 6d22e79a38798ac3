#pragma once

#include "diagnosis/bench.hpp"

#include <deque>

namespace lcdsim {

/// A whole run in memory, from which the module can be had as it was at any instant.
/// Seeking restores the checkpoint before that instant and replays the few pin changes after it.
class Timeline : public Observer {
public:
    struct Change {
        Time time;
        Pins pins;
        Origin origin;
    };
    struct SerialByte {
        Time from;
        Time to;
        std::uint8_t value;
        bool is_address;
        bool acknowledged;
    };
    struct BusySpan {
        Time from;
        Time to;
    };

    void pins_changed(const Display& display, Site site) override;
    void adjusted(const Display& display, Time now) override;
    void transferred(const Transaction& transaction) override;
    void time_passes(const Display& display, Time until) override;

    /// With every change at `time` applied.
    Display state_at(Time time) const;
    /// Feeds the run to another observer, transactions aside, and returns its last state.
    Display play_to(Observer& observer) const;

    Time end() const { return end_; }
    const std::deque<Change>& changes() const { return changes_; }
    const std::deque<Transaction>& transactions() const { return transactions_; }
    const std::deque<SerialByte>& serial_bytes() const { return serial_bytes_; }
    const std::deque<BusySpan>& busy_spans() const { return busy_spans_; }
    /// The number of changes, or of transactions, at or before `time`.
    std::size_t changes_until(Time time) const;
    std::size_t transactions_until(Time time) const;
    /// The pins that have ever been driven.
    PinMask pins_used() const { return pins_used_; }

private:
    struct Checkpoint {
        Time time;
        std::size_t changes;
        bool is_adjustment;
        Display display;
    };

    void follow_busy(const Display& display);
    void follow_serial(Site site, Pins pins);
    void check_size() const;

    std::deque<Change> changes_;
    std::deque<Transaction> transactions_;
    std::deque<SerialByte> serial_bytes_;
    std::deque<BusySpan> busy_spans_;
    std::deque<Checkpoint> checkpoints_;
    I2cDecoder i2c_;
    Time byte_began_;
    Time end_;
    PinMask pins_used_ = 0;
};

} // namespace lcdsim
