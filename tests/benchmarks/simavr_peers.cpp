#include "sources/firmware/avr/simavr.hpp"
#include "sources/firmware/image.hpp"
#include "tests/benchmarks/benchmarks.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>
#include <fcntl.h>
#include <unistd.h>
#include <utility>

extern "C" {
#include <avr_extint.h>
#include <parts/hd44780.h>
}

namespace lcdsim::benchmark {
namespace {

avr_t* make_uno() {
    avr_t* const avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    avr->frequency = 16'000'000;
    return avr;
}

} // namespace

void simavr_hd44780(std::size_t bytes) {
    static_cast<void>(std::fflush(stdout));
    const int saved = dup(STDOUT_FILENO);
    const int sink = open("/dev/null", O_WRONLY);
    dup2(sink, STDOUT_FILENO);
    avr_t* const avr = make_uno();
    hd44780_t part;
    hd44780_init(avr, &part, 16, 2);
    const auto pass = [&](avr_cycle_count_t cycles) {
        avr->cycle += cycles;
        avr_cycle_timer_process(avr);
    };
    // Pin by pin, and only those that change, as an AVR's port drives it.
    constexpr std::array wires{IRQ_HD44780_D4, IRQ_HD44780_D5, IRQ_HD44780_D6,
                               IRQ_HD44780_D7, IRQ_HD44780_RS, IRQ_HD44780_E};
    unsigned last = 0;
    const auto nibble = [&](unsigned rs, unsigned value) {
        for (const unsigned enable : {0, 1, 0}) {
            const unsigned pins = (value & 15) | rs << 4 | enable << 5;
            for (unsigned changed = pins ^ std::exchange(last, pins); changed != 0; changed &= changed - 1) {
                avr_raise_irq(part.irq + wires[std::countr_zero(changed)],
                              pins >> std::countr_zero(changed) & 1);
            }
            pass(16);
        }
    };
    for (const unsigned step : initialisation) {
        nibble(0, step);
        pass(80'000);
    }
    for (std::size_t index = 0; index < bytes; ++index) {
        const unsigned byte = traffic_byte(index);
        nibble(byte >> 8, byte >> 4);
        nibble(byte >> 8, byte);
        pass(1000);
    }
    const bool worked = std::count_if(part.vram, part.vram + 16, [](int code) { return code > ' '; }) > 8;
    avr_terminate(avr);
    static_cast<void>(std::fflush(stdout));
    dup2(saved, STDOUT_FILENO);
    close(saved);
    close(sink);
    if (!worked)
        std::puts("simavr's part showed nothing; its figure is void");
}

void bare_simavr(const std::string& elf, std::uint64_t cycles) {
    FirmwareImage image = load_image(elf);
    avr_t* const avr = make_uno();
    avr_loadcode(avr, image.flash.data(), static_cast<std::uint32_t>(image.flash.size()), 0);
    // Its strict polling of low INT pins would handicap it.
    for (std::uint8_t line = 0; line < 2; ++line)
        avr_extint_set_strict_lvl_trig(avr, line, 0);
    while (avr->cycle < cycles && avr->state == cpu_Running)
        avr_run(avr);
    avr_terminate(avr);
}

} // namespace lcdsim::benchmark
