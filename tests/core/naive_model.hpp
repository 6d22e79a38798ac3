// A second controller, written to be obviously right and slow: it steps every oscillator clock and
// shares no logic with core/.
#pragma once

#include "fonts/rom.hpp"

#include <string>

namespace lcdsim::test {

struct NaiveModel {
    NaiveModel(const std::string& chip, long long oscillator, const std::array<std::uint8_t, 64>& noise);

    void run_to(long long nanoseconds);
    /// One falling edge of E. Returns DB7-0 for a read.
    int strobe(bool rs, bool read, int bus);
    bool busy() const { return work_left > part_of_clock(); }
    int dots(const Rom& rom, int on_common, int position) const;

    std::array<std::uint8_t, 128> ddram{};
    std::array<std::uint8_t, 64> cgram{};
    int ac = 0;
    int data_register = 0;
    int shifted = 0;
    int common = 0;
    bool in_cgram = false, increment = true, entry_shift = false, display = false, cursor = false,
         blink = false;
    bool eight_bit = true, two_lines = false, font = false, second_nibble = false, blink_filled = false;

private:
    // Work is counted in billionths of a clock, since instructions start between clocks.
    static constexpr long long whole_clock = 1'000'000'000;

    long long part_of_clock() const { return now * fosc - clocks * whole_clock; }
    void tick();
    void execute(bool rs, bool read, int byte);
    void instruction(int code);
    void step(bool up);
    int real_address(int address) const;
    std::uint8_t& memory();
    int commons() const { return two_lines ? 16 : font ? 11 : 8; }

    std::string name;
    long long fosc;
    long long now = 0;
    long long clocks = 0;
    long long work_left = 0;
    long long counter_work_left = 0;
    int old_ac = 0;
    int first_nibble = 0;
    int clocks_in_row = 0;
    int clocks_in_blink = 0;
};

} // namespace lcdsim::test
