// The expected values follow from ST's reference manuals and Arm's ARMv7-M.
#include "tests/catch.hpp"
#include "tests/sources/stm32_program.hpp"

#include <cstdint>
#include <fmt/format.h>
#include <string>
#include <vector>

#include <utility>

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

using Results = std::vector<std::uint32_t>;

/// An F1 at 8 MHz with every clock on, and PA0 an output that `flip()` moves.
const std::string f1_start = "R(0x40021018) = R(0x4002101C) = ~0u; R(0x40010800) = 0x44444442;\n";
const std::string f1_flip = "static inline void flip(void) { R(0x4001080C) ^= 1; }\n";

Results results_of(const std::string& body, std::size_t count, const Stm32Program::Build& build = {},
                   Time duration = 20_ms) {
    Stm32Program program(body, build);
    CHECK_FALSE(program.run_for(duration).mcu->crash());
    return program.results(count);
}

/// From the tenth fall of a pin to the twentieth, over ten.
double period_us(const McuTrace& trace, int pin) {
    const std::vector<Time> falls = trace.falls_of(pin);
    return (falls.at(20) - falls.at(10)).seconds() * 1e5;
}

} // namespace

TEST_CASE("Each family starts on its own oscillator, and its PLL follows its manual's formula", "[stm32]") {
    struct Case {
        std::string mcu;
        std::int64_t at_reset;
        std::string set_up;
        std::int64_t after;
    };
    const std::string start = "#define ON(at, bit) R(at) |= 1 << bit; while (!(R(at) & 2 << bit)) "
                              "{}\n#define CRYSTAL(at) ON(at, 16)\n#define PLL(at) ON(at, 24)";
    const Case row = GENERATE(
        Case{"stm32f103", 8'000'000,
             "CRYSTAL(0x40021000) R(0x40021004) = 7 << 18 | 1 << 16; PLL(0x40021000) R(0x40021004) |= 2;",
             72'000'000},
        Case{"stm32f103", 8'000'000, "R(0x40021004) = 14 << 18 | 8 << 4; PLL(0x40021000) R(0x40021004) |= 2;",
             32'000'000},
        Case{"stm32f030", 8'000'000,
             "CRYSTAL(0x40021000) R(0x4002102C) = 1; R(0x40021004) = 10 << 18 | 1 << 16; PLL(0x40021000) "
             "R(0x40021004) |= 2;",
             48'000'000},
        Case{"stm32f303", 8'000'000, "R(0x40021004) = 7 << 18 | 1 << 15; PLL(0x40021000) R(0x40021004) |= 2;",
             72'000'000},
        Case{"stm32f407", 16'000'000,
             "CRYSTAL(0x40023800) R(0x40023804) = 1 << 22 | 336 << 6 | 8; PLL(0x40023800) R(0x40023808) = 2;",
             168'000'000},
        Case{"stm32f767", 16'000'000, "R(0x40023804) = 216 << 6 | 8; PLL(0x40023800) R(0x40023808) = 2;",
             216'000'000},
        Case{"stm32g071", 16'000'000,
             "R(0x4002100C) = 1 << 29 | 8 << 8 | 2; PLL(0x40021000) R(0x40021008) = 2;", 64'000'000},
        Case{"stm32g474", 16'000'000,
             "R(0x4002100C) = 85 << 8 | 3 << 4 | 2; PLL(0x40021000) R(0x40021008) = 3;", 170'000'000},
        Case{"stm32c031", 12'000'000, "R(0x40021000) &= ~(7 << 11);", 48'000'000},
        Case{"stm32l476", 4'000'000, "R(0x4002100C) = 40 << 8 | 1; PLL(0x40021000) R(0x40021008) = 3;",
             80'000'000},
        Case{"stm32l073", 2'097'152,
             "R(0x40021000) |= 1; R(0x4002100C) = 1 << 22 | 1 << 18; PLL(0x40021000) R(0x4002100C) |= 3;",
             32'000'000});
    CAPTURE(row.mcu);
    Stm32Program program(row.set_up, {row.mcu, start});
    CHECK(program.run_for({}).mcu->stated_clock() == row.at_reset);
    CHECK(program.run_for(5_ms).mcu->stated_clock() == row.after);
}

TEST_CASE("The core's clock source cannot be turned off, and the switch waits for a source that is ready",
          "[stm32]") {
    CHECK(results_of("R(0x40021004) = 1; OUT[0] = R(0x40021004) >> 2; R(0x40021000) |= 1 << 16; while "
                     "(!(R(0x40021004) & 4)) {}"
                     "R(0x40021000) &= ~(1 << 16); OUT[1] = R(0x40021000) >> 16;",
                     2) == Results{0, 3});
}

TEST_CASE("SysTick, the timers and the cycle counter keep exact time", "[stm32]") {
    const auto period = [](const std::string& body, const std::string& handler = "", int vector = 15) {
        Stm32Program program(f1_start + body, {.outside = f1_flip + "void handler(void) {" + handler + "}",
                                               .vectors = fmt::format("[{}] = handler", vector)});
        return period_us(program.run_for(100_ms), 0) / 2;
    };
    const auto near = [](double us) { return Catch::Matchers::WithinAbs(us, 0.15); };
    CHECK_THAT(period("R(0xE000E014) = 7999; R(0xE000E010) = 7;", "flip();"), near(1000));
    CHECK_THAT(
        period("R(0xE000E014) = 499; R(0xE000E010) = 1; for (;; flip()) while (!(R(0xE000E010) >> 16)) {}"),
        near(500));
    // TIM3 is interrupt 29. A timer on a divided bus has twice its clock.
    const std::string timer = "R(0xE000E100) = 1 << 29; R(0x40000428) = 7; R(0x4000042C) = 249; "
                              "R(0x4000040C) = 1; R(0x40000400) = ";
    const std::string update = "R(0x40000410) = 0; flip();";
    CHECK_THAT(period(timer + "1;", update, 45), near(250));
    CHECK_THAT(period(timer + "0x11;", update, 45), near(250));
    CHECK_THAT(period(timer + "0x21;", update, 45), near(249));
    CHECK_THAT(period("R(0x40021004) = 4 << 8;" + timer + "1;", update, 45), near(250));
    CHECK_THAT(period("R(0x40021004) = 5 << 8;" + timer + "1;", update, 45), near(500));
    CHECK_THAT(period("R(0xE000E100) = 1 << 29; R(0x4000040C) = 2; R(0x40000434) = 800; R(0x40000400) = 1;",
                      "R(0x40000434) += 800;" + update, 45),
               near(100));
    // TIM1 repeats three laps before each update.
    CHECK_THAT(period("R(0x40012C2C) = 799; R(0x40012C30) = 2; R(0x40012C00) = 1; for (;; flip(), "
                      "R(0x40012C10) = 0) while (!(R(0x40012C10) & 1)) {}"),
               near(300));
    CHECK_THAT(period("R(0xE000EDFC) = 1 << 24; R(0xE0001000) = 1; for (uint32_t due = 0;; due += 2400, "
                      "flip()) while (R(0xE0001004) < due) {}"),
               near(300));
}

TEST_CASE("A timer's prescaler waits for an update, one pulse stops it, and only TIM2 and TIM5 of an F4 have "
          "32 bits",
          "[stm32]") {
    CHECK(results_of(f1_start + "R(0x40000028) = 999; R(0x40000000) = 9; while (R(0x40000000) & 1) {} OUT[0] "
                                "= R(0x40000010) & 1; OUT[1] = R(0x40000024);",
                     2) == Results{1, 0});
    CHECK(results_of("R(0x40023840) = 3; OUT[0] = R(0x4000002C); OUT[1] = R(0x4000042C);", 2,
                     {"stm32f401"}) == Results{0xFFFF'FFFF, 0xFFFF});
}

TEST_CASE("Interrupts go by priority, nest, and wait while they are masked", "[stm32]") {
    const Stm32Program::Build build{.outside = R"(
        static void note(uint32_t digit) { OUT[0] = OUT[0] * 10 + digit; }
        void low(void) { note(1); R(0xE000E200) = 2; note(3); }
        void high(void) { note(2); })",
                                    .vectors = "[16] = low, high"};
    const auto order = [&](const std::string& body) {
        return results_of("R(0xE000E400) = 0x4080; R(0xE000E100) = 3;" + body, 1, build)[0];
    };
    CHECK(order("R(0xE000E200) = 1; note(4);") == 1234);
    CHECK(order("R(0xE000E200) = 3;") == 2123);
    CHECK(order("R(0xE000ED0C) = 0x05FA0700; R(0xE000E200) = 1;") == 132);
    CHECK(
        order(
            R"(__asm__ volatile("cpsid i"); R(0xE000E200) = 2; note(4); __asm__ volatile("cpsie i"); note(5);)") ==
        425);
    CHECK(
        order(
            R"(__asm__ volatile("msr basepri, %0" :: "r"(0x80)); R(0xE000E200) = 3; note(4); __asm__ volatile("msr basepri, %0" :: "r"(0));)") ==
        24123);
    CHECK(results_of("R(0xE000E400) = 0xFF; OUT[0] = R(0xE000E400);", 1, {"stm32g030"})[0] == 0xC0);
}

TEST_CASE("An interrupt leaves flags, IT blocks and floats as they were", "[stm32]") {
    const Stm32Program::Build build{
        "stm32f411", "volatile float noise; void tick(void) { noise = noise * 0.5f + 3; ++OUT[2]; }",
        "[15] = tick", "-O2 -mfpu=fpv4-sp-d16 -mfloat-abi=hard"};
    const Results results = results_of(R"(R(0xE000E014) = 150; R(0xE000E010) = 7;
        float sum = 0; uint32_t steps = 0;
        for (uint32_t n = 27 + OUT[3], count = 0; count < 4000; ++count) { sum += count; if (n != 1) { n = n & 1 ? 3 * n + 1 : n / 2; ++steps; } }
        OUT[0] = sum; OUT[1] = steps;)",
                                       3, build);
    CHECK(results[0] == 3999 * 4000 / 2);
    CHECK(results[1] == 111); // Collatz's steps from 27.
    CHECK(results[2] > 100);
}

TEST_CASE("The stack pointer has no two low bits", "[stm32]") {
    CHECK(results_of(R"(__asm__ volatile("ldr sp, =0x20001FFF; mov %0, sp" : "=r"(OUT[0]));)", 1)[0] ==
          0x2000'1FFC);
}

TEST_CASE("What CubeMX sets up on ST's own boards does not hold the firmware up", "[stm32]") {
    CHECK(results_of("R(0x40022000) = 0x12; OUT[0] = R(0x40022000);", 1)[0] == 0x32);
    // USB's reset and host mode, Ethernet's reset and link, the overdrive, and CAN's initialisation.
    CHECK(
        results_of(
            R"(R(0x50000010) |= 1; while (R(0x50000010) != 1u << 31) {} R(0x5000000C) = 1 << 29; while (!(R(0x50000014) & 1)) {}
        R(0x40029000) |= 1; while (R(0x40029000) & 1) {} R(0x40028010) = 0x41; while (R(0x40028010) & 1 || !(R(0x40028014) & 4)) {}
        R(0x40007000) = 1 << 16; while (!(R(0x40007004) & 1 << 16)) {} R(0x40006400) = 1; while (!(R(0x40006404) & 1)) {} OUT[0] = 1;)",
            1, {"stm32f429"})[0] == 1);
}

TEST_CASE("SVC and PendSV switch between tasks on the process stack, each a writer of its own", "[stm32]") {
    const std::string control = GENERATE("2", "3");
    Stm32Program program(R"(R(0xE000ED20) = 0xFFFF0000; R(0xE000E014) = 7999; R(0xE000E010) = 7;
        uint32_t* frame = (uint32_t*)0x20001000 - 8; frame[6] = (uint32_t)second & ~1u; frame[7] = 1 << 24; parked = frame - 8;
        __asm__ volatile("msr psp, %0; msr control, %1; isb" :: "r"(0x20001800), "r"()" +
                             control + R"());
        __asm__ volatile("svc 0"); for (;;) ++OUT[0];)",
                         {.outside = R"(uint32_t* parked;
        void second(void) { for (;;) ++OUT[1]; }
        void call(void) { OUT[2] = 7; }
        void tick(void) { R(0xE000ED04) = 1 << 28; }
        __attribute__((naked)) void swap(void) {
            __asm__("mrs r0, psp; stmdb r0!, {r4-r11}; ldr r1, =parked; ldr r2, [r1]; str r0, [r1]; ldmia r2!, {r4-r11}; msr psp, r2; bx lr; .ltorg");
        })",
                          .vectors = "[11] = call, [14] = swap, tick"});
    const int first = program.run_for(2500_us).mcu->running_writer();
    CHECK(program.run_for(1_ms).mcu->running_writer() != first);
    CHECK(program.run_for(1_ms).mcu->running_writer() == first);
    program.run_for(15500_us);
    const Results results = program.results(3);
    CHECK_THAT(results[0], Catch::Matchers::WithinRel(results[1] * 1.0, 0.1));
    CHECK((results[0] > 1000 && results[2] == 7));
}

TEST_CASE("A port needs its clock, sets before it resets, and has bit bands and pulls", "[stm32]") {
    CHECK(results_of(R"(R(0x40010C0C) = 1; R(0x40021018) = 8; OUT[0] = R(0x40010C0C);
        R(0x40010C10) = 0x00030005; OUT[1] = R(0x40010C0C); R(0x42000000 + 0x10C0C * 32 + 4 * 9) = 1; R(0x40010C14) = 1; OUT[2] = R(0x40010C0C);
        R(0x40010C00) = 0x44444888; OUT[3] = R(0x40010C08); R(0x22000000 + 0x3010 * 32 + 4 * 3) = 1;)",
                     5) == Results{0, 5, 0x204, 4, 8});
    // An L4's pins start analog, and read 0. The older library writes BSRR in halves.
    CHECK(
        results_of(
            R"(R(0x4002104C) = 4; R(0x4800080C) = 1; OUT[0] = R(0x48000810); R(0x48000800) = 0; OUT[1] = R(0x48000810);
        R(0x48000814) = 6; *(volatile uint16_t*)0x4800081A = 2; OUT[2] = R(0x48000814);)",
            3, {"stm32l432"}) == Results{0, 1, 4});
}

TEST_CASE("EXTI takes the chosen edge of the chosen port, and wakes the core from Stop", "[stm32]") {
    const std::string sleep = R"(R(0xE000ED10) = 4; for (;;) __asm__ volatile("wfi");)";
    const auto [mcu, body, clear] = GENERATE(table<std::string, std::string, std::string>(
        {{"stm32f401",
          "R(0x40023830) = 7; R(0x40013808) = 0x10; R(0x40013C0C) = R(0x40013C00) = 2; R(0xE000E100) = 1 << "
          "7;",
          "R(0x40013C14) = 2;"},
         {"stm32g031",
          "R(0x40021034) = 7; R(0x50000400) = R(0x50000000) = 0; R(0x40021860) = 0x100; R(0x40021804) = "
          "R(0x40021880) = 2; R(0xE000E100) = 1 << 5;",
          "R(0x40021810) = 2;"}}));
    Stm32Program program(body + sleep,
                         {mcu, "void edge(void) { ++OUT[0];" + clear + "}", "[21] = edge, [23] = edge"});
    for (const int pin : {1, 17, 17}) {
        for (const bool level : {true, false})
            program.run_for(1_ms).mcu->set_outside(pin, level, false);
    }
    CHECK(program.run_for(1_ms).mcu->interrupt_pins() == std::vector{17});
    CHECK(program.results(1)[0] == 2);
}

TEST_CASE("Both kinds of I2C clock their pins at the rate of their registers, and flag an address that "
          "nothing answers",
          "[stm32]") {
    Stm32Program first(
        f1_start +
            R"(R(0x40010004) = 2; R(0x40010C04) = 0x444444EE; R(0x4000541C) = 40; R(0x40005400) = 0x101;
        while (!(R(0x40005414) & 1)) {} R(0x40005410) = 0x4E; while (!R(0x40005414)) {} OUT[0] = R(0x40005414); OUT[1] = R(0x40005418);)",
        {});
    const std::vector<Time> remapped = first.run_for(1_ms).falls_of(16 + 8);
    CHECK((remapped.size() == 10 && remapped[9] - remapped[1] == 80_us));
    CHECK(first.results(2) == Results{0x400, 3});

    // RM0091's example for 100 kHz from 8 MHz, whose low and high times add up to 9 µs.
    Stm32Program later(
        R"(R(0x40021014) = 1 << 17; R(0x4002101C) = 1 << 21; R(0x48000000) |= 0xA << 18; R(0x48000024) = 0x440;
        R(0x40005410) = 0x10420F13; R(0x40005400) = 1; R(0x40005404) = 1 << 16 | 1 << 13 | 0x4E; while (!(R(0x40005418) & 0x20)) {} OUT[0] = R(0x40005418);)",
        {"stm32f030"});
    const std::vector<Time> falls = later.run_for(1_ms).falls_of(9);
    CHECK((falls.size() == 10 && falls[2] - falls[1] > 9_us && falls[2] - falls[1] <= 10_us));
    CHECK(later.results(1)[0] == 0x31);
}

TEST_CASE("A UART takes ten bit times a byte, by the flag or by DMA", "[stm32]") {
    Stm32Program polled(f1_start + "R(0x40013808) = 800; R(0x4001380C) = 0x2008; for (;; flip()) { while "
                                   "(!(R(0x40013800) & 0x80)) {} R(0x40013804) = 'U'; }",
                        {.outside = f1_flip});
    CHECK_THAT(period_us(polled.run_for(60_ms), 0), Catch::Matchers::WithinAbs(2000, 1));
    Stm32Program fed(R"(R(0x40021058) = 1 << 17; R(0x4000440C) = 400; R(0x40004400) = 9; R(0x40004408) = 0x80;
        R(0x40020084) = 5; R(0x40020088) = 0x40004428; R(0x4002008C) = (uint32_t)("Hello"); R(0x40020080) = 0x91;
        while (!R(0x40020000)) {} OUT[0] = R(0x40020084) + 1;)",
                     {"stm32l476"});
    CHECK((fed.run_for(10_ms).serial == "Hello" && fed.results(1)[0] == 1));
}

TEST_CASE("Each kind of ADC gives a channel's share of 3.3 V", "[stm32]") {
    const auto [mcu, body] = GENERATE(table<std::string, std::string>(
        {{"stm32f103", "R(0x40012434) = 3; R(0x40012408) = 1; R(0x40012408) = 5; R(0x40012408) = 1; while "
                       "(!(R(0x40012400) & 2)) {} OUT[0] = R(0x4001244C);"},
         {"stm32f446", "R(0x40012034) = 3; R(0x40012008) = 1 << 30 | 1; while (!(R(0x40012000) & 2)) {} "
                       "OUT[0] = R(0x4001204C);"},
         {"stm32f446", "R(0x40026414) = 1; R(0x40026418) = 0x4001204C; R(0x4002641C) = (uint32_t)OUT; "
                       "R(0x40026410) = 1 << 13 | 1; R(0x40012034) = 3; R(0x40012008) = 1 << 30 | 0x101;"},
         {"stm32g030", "R(0x40012408) = 1; while (!(R(0x40012400) & 1)) {} R(0x40012428) = 8; R(0x40012408) "
                       "= 4; while (!(R(0x40012400) & 4)) {} OUT[0] = R(0x40012440);"},
         {"stm32l476", "R(0x50040008) = 1; R(0x50040030) = 3 << 6; R(0x50040008) = 4; while (!(R(0x50040000) "
                       "& 8)) {} OUT[0] = R(0x50040040);"}}));
    Stm32Program program(body, {mcu});
    program.run_for({}).mcu->set_analog(3, 1.1);
    program.run_for(1_ms);
    CHECK(program.results(1)[0] == 4095 / 3);
}

TEST_CASE("The RTC's calendar knows a leap year, and a timer counts an encoder", "[stm32]") {
    CHECK(results_of("R(0x4000280C) = 0x80; while (!(R(0x4000280C) & 0x40)) {} R(0x40002800) = 0x235959; "
                     "R(0x40002804) = 0x246228; R(0x4000280C) = 0;"
                     "for (;;) { OUT[0] = R(0x40002800); OUT[1] = R(0x40002804); }",
                     2, {"stm32f401"}, 2500_ms) == Results{0x000001, 0x248229});
    Stm32Program program(f1_start + "R(0x40000408) = 3; R(0x40000400) = 1; for (;;) OUT[0] = R(0x40000424);",
                         {});
    for (const auto& [pin, level] :
         {std::pair{6, true}, {7, true}, {6, false}, {7, false}, {6, true}, {6, false}})
        program.run_for(1_ms).mcu->set_outside(pin, level, false);
    program.run_for(1_ms);
    CHECK(program.results(1)[0] == 4);
}

TEST_CASE("Skipping a loop changes no edge, no register and no RAM", "[stm32]") {
    const std::string flags = GENERATE("-O0", "-Os", "-O2 -mcpu=cortex-m0");
    Stm32Program program(f1_start + R"(
        R(0xE000E014) = 7776; R(0xE000E010) = 7; R(0xE000EDFC) = 1 << 24; R(0xE0001000) = 1;
        R(0x40000028) = 6; R(0x40000014) = 1; R(0x40000000) = 1; R(0x40000428) = 2999; R(0x4000042C) = 4; R(0x40000414) = 1; R(0x40000400) = 0x11;
        R(0x40010C00) = 0xEE444444; R(0x4000541C) = 400; R(0x40005400) = 1;
        for (uint32_t round = 1;; ++round) {
            const uint32_t n = 37 * round * round % 1500;
            for (volatile uint32_t i = 0; i < n; ++i) {} flip();
            for (uint32_t i = n; i != 0; --i) __asm__ volatile("nop"); flip();
            for (volatile uint8_t i = n; i != 17; ++i) {} flip();
            for (volatile int16_t i = 32000; i > 0; i += 3) {} flip();
            for (volatile int32_t i = -n; i < 50; i += 7) {} flip();
            for (volatile uint64_t i = 0xFFFFFF00; i < 0x100000000ull + n / 4; ++i) {} flip();
            for (volatile uint32_t i = 0, j = n; i < j; ++i) --j; flip();
            for (volatile uint32_t i = 0; i * i < 40 * n; ++i) OUT[1] += i; flip();
            for (uint32_t i = 0; i < 200; ++i) OUT[2 + i % 8] = i; flip();
            for (uint32_t start = now(); now() - start < 2;) ++OUT[0]; flip();
            for (uint32_t start = now(); now() - start < 2;) R(0x40010810) = 2; flip();
            for (uint32_t start = R(0xE0001004); R(0xE0001004) - start < 9 * n;) {} flip();
            for (R(0x40000024) = 0; R(0x40000024) < n;) {} flip();
            for (uint16_t start = R(0x40000024) - 3; (uint16_t)(R(0x40000024) - start) < n;) {} flip();
            while (R(0x40000424) != round % 5) {} flip();
            for (R(0x40000410) = 0; !(R(0x40000410) & 1);) {} flip();
            for (uint32_t last = R(0xE000E018), sum = 0; sum < 8 * n;) {
                const uint32_t value = R(0xE000E018);
                sum += value <= last ? last - value : last + 7777 - value;
                last = value;
            } flip();
            R(0x40005400) = 0x101; while (!(R(0x40005414) & 1)) {}
            R(0x40005410) = round; while (!(R(0x40005414) & 0x400)) { if (round & 1) OUT[10] += R(0x40010C08) >> 6 & 1; }
            R(0x40005414) = 0; R(0x40005400) = 0x201; flip();
        })",
                         {.outside = f1_flip +
                                     "volatile uint32_t ticks; void tick(void) { ++ticks; } "
                                     "__attribute__((noinline)) uint32_t now(void) { return ticks; }",
                          .vectors = "[15] = tick",
                          .flags = flags});
    for (const bool at_fastest : {false, true})
        check_skipping_is_exact(*program.target, program.image, 400_ms, at_fastest);
    CHECK(program.run_for(400_ms).falls_of(0).size() > 50);
}

TEST_CASE("An F4's backup regulator reads as ready", "[stm32]") {
    // BRR is bit 3 of PWR's CSR.
    Stm32Program program("R(0x40007004) |= 1 << 9; while (!(R(0x40007004) & 8)) {} OUT[0] = 1;",
                         {.mcu = "stm32f407"});
    program.run_for(1_ms);
    CHECK(program.results(1).at(0) == 1);
}
