#pragma once

#include "sources/firmware/avr/loop_skipper.hpp"
#include "sources/firmware/avr/peripherals/adc.hpp"
#include "sources/firmware/avr/peripherals/comparator.hpp"
#include "sources/firmware/avr/peripherals/external_interrupts.hpp"
#include "sources/firmware/avr/peripherals/timer.hpp"
#include "sources/firmware/avr/peripherals/twi.hpp"
#include "sources/firmware/avr/peripherals/uart.hpp"
#include "sources/firmware/avr/peripherals/watchdog.hpp"
#include "sources/firmware/avr/target.hpp"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace lcdsim {

/// An AVR, seen from its pins: the CPU with its peripherals, sleep and resets.
class Mcu {
public:
    struct Timing {
        Time powered;
        Time start_delay; ///< From power-on, or the watchdog's reset, to the first instruction.
        bool skips_loops = true;
    };

    /// Throws InputError for an image that does not fit.
    Mcu(const FirmwareImage& image, const Target& target, const Timing& timing, Circuit& circuit);

    void run_until(Time until);
    Time now() const { return cpu_.clock.now(); }
    std::int64_t clock_hertz() const { return cpu_.clock.hertz(); }

    const Cpu& cpu() const { return cpu_; }
    Ports& ports() { return ports_; }
    const Ports& ports() const { return ports_; }
    /// Throws InputError if it has no such channel.
    void set_analog(int channel, double volts);
    void serial_arrives();

    bool is_asleep() const { return sleep_mode_.has_value(); }
    /// Asleep, with nothing left that could end it.
    bool is_asleep_for_good() const;
    /// Whether it has been in a loop that changes nothing, within the last so many cycles.
    bool is_idle(Cycle window) const;
    /// Whether interrupts were off all through the last such loop, and it was not reading a pin or a flag.
    bool is_deaf_in_loop() const {
        return skipper_.idled_with_interrupts_off() && polls_.last_look() + longest_poll < cpu_.clock.cycle();
    }
    /// The flag that it has tested, and found unchanged, for the last so many cycles.
    std::string awaited_flag(Cycle window) const;
    bool polls_serial(Cycle window) const;
    bool has_serial_interrupt() const;
    std::vector<int> interrupt_pins() const { return external_.armed_pins(); }
    /// The ADC's channels that it has converted since then, with nothing on them.
    std::vector<int> open_channels(Time since) const;
    int watchdog_resets() const { return watchdog_resets_; }

    bool twi_is_enabled() const { return twi_ != nullptr && twi_->is_enabled(); }
    bool has_left_jtag() const { return system_->has_left_jtag(); }
    bool has_undivided_clock() const { return system_->has_undivided_clock(); }
    /// These are 0 while the peripheral is off.
    Cycle cycles_per_serial_bit() const;
    Cycle cycles_per_twi_bit() const { return twi_is_enabled() ? twi_->period() : 0; }

private:
    static constexpr Cycle longest_poll = 4096;

    template <typename Kind, typename... Arguments>
    Kind* add(const Arguments&... arguments);

    void add_peripherals(const FirmwareImage& image, const Target& target);
    void reset();
    void watch_for_restarts();
    bool lacks_handler(int vector) const;
    void fall_asleep();
    void sleep_until(Time until, Cycle stop);
    bool can_wake(const Interrupts::Source& source) const;
    void execute_until(Cycle stop);

    Cpu cpu_;
    Interrupts interrupts_{cpu_};
    Polls polls_{cpu_};
    Ports ports_;
    Silicon silicon_;
    ExternalInterrupts external_{silicon_};
    LoopSkipper skipper_{cpu_};
    std::vector<std::unique_ptr<Peripheral>> peripherals_;
    std::vector<Uart*> uarts_;
    Adc* adc_ = nullptr;
    Comparator* comparator_ = nullptr;
    Twi* twi_ = nullptr;
    Timer* power_save_timer_ = nullptr;
    Watchdog* watchdog_ = nullptr;
    SystemControl* system_ = nullptr;
    Timing timing_;
    bool has_bootloader_;
    std::optional<Time> reset_ends_;
    std::optional<unsigned> sleep_mode_;
    int watchdog_resets_ = 0;
    Cycle reset_cycle_ = 0;
    std::optional<std::uint32_t> start_up_address_;
};

} // namespace lcdsim
