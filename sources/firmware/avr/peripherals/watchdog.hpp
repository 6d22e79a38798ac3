#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>
#include <utility>

namespace lcdsim {

/// The watchdog. It has an oscillator of its own, and so runs in every sleep.
class Watchdog : public Peripheral {
public:
    explicit Watchdog(const Silicon& silicon);

    void reset() override;

    bool is_running() const { return alarm_.time != never; }
    /// Whether it has run out, and so resets the chip. Asking forgets it.
    bool take_bite() { return std::exchange(bites_, false); }
    /// After that reset: sets WDRF, which keeps a modern part's watchdog on.
    void own_up();

private:
    void write_control(std::uint8_t value);
    void restart();
    void run_out();

    Address control_;
    Bit caused_reset_;
    bool has_interrupt_;
    Alarm& alarm_;
    Cycle unlocked_until_ = 0;
    bool bites_ = false;
};

} // namespace lcdsim
