#pragma once

#include "sources/firmware/avr/cpu.hpp"

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace lcdsim {

/// Runs the CPU, and passes over the repeats of a loop whose outcome it can prove. The cycle count, the
/// registers and RAM end up as if every instruction had run.
class LoopSkipper {
public:
    explicit LoopSkipper(Cpu& cpu) : cpu_(cpu) {}

    /// Runs for a while, no further than `stop`, before which nothing outside the CPU changes.
    /// `is_interrupt_pending` says that one will be taken as soon as interrupts are on.
    void run(Cycle stop, bool is_interrupt_pending);
    /// A handler is no place to look for a loop.
    void entered_interrupt() { in_handler_ = true; }

    /// When it last found the firmware in a loop that changes nothing.
    Cycle last_idle() const { return last_idle_; }
    bool idled_with_interrupts_off() const { return idled_with_interrupts_off_; }

private:
    /// `subi r18,1; sbci r19,0; brne` and the like.
    struct CountedLoop {
        std::uint32_t head;
        Cycle period;
        std::array<Address, 4> counter; ///< Its registers, from the lowest byte.
        std::size_t bytes;
    };

    struct Snapshot {
        std::vector<std::uint8_t> memory;
        std::uint64_t status = 0;
        std::uint64_t effects = 0;
        std::uint32_t address = 0;
        Cycle cycle = 0;
    };

    enum class Look : std::uint8_t { Skipped, CutShort, Busy };

    std::optional<CountedLoop> counted_loop_around(std::uint32_t address) const;
    bool skip_counted_loop();
    Look skip_idle_loop();
    bool is_delay_test(std::uint32_t address) const;
    Look skip_arduino_delay();

    /// One instruction. False if the caller of `run` must take over.
    bool step();
    bool step_to(std::uint32_t address, int most_steps);
    void remember();
    bool is_unchanged(std::size_t from, std::size_t to) const;
    /// Whole repeats that leave `spare` more to be run before the stop.
    Cycle repeats_left(Cycle period, Cycle spare) const;

    Cpu& cpu_;
    Snapshot seen_;
    Cycle stop_ = 0;
    Cycle stride_ = 0;
    Cycle next_look_ = 0;
    Cycle patience_ = 0;
    Cycle last_idle_ = 0;
    bool is_interrupt_pending_ = false;
    bool in_handler_ = false;
    bool idled_with_interrupts_off_ = false;
};

} // namespace lcdsim
