#include "scenarios/corner_check.hpp"
#include "tests/catch.hpp"
#include "tests/frontend/app_helpers.hpp"
#include "tests/sources/stm32_program.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <string>
#include <string_view>

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

/// The first diagnostic, with the pins given.
std::string trouble_with(std::string_view body, std::string_view outside = "") {
    const Scratch scratch;
    const Report report =
        run_weighed(build_for_board(scratch, body, outside, "lcd_pins.c", "-O0"), {{"pins", board_pins}});
    if (report.diagnostics.empty())
        return notes_of(report);
    const Diagnostic& first = report.diagnostics[0];
    return fmt::format("{} {} at {}: {}", level_name(first.level), first.rule->name, first.where,
                       first.message);
}

std::string build_starting_after(const Scratch& scratch, int milliseconds, std::string_view then = "") {
    return build_for_board(scratch,
                           fmt::format(R"(lcd_connect(); delay_us({}000); lcd_nibble(0, 2); delay_us(100);
        lcd_command(0x28); lcd_command(0x0C); lcd_command(6); {} lcd_print("Good morning");)",
                                       milliseconds, then));
}

} // namespace

TEST_CASE("The STM32 examples need no options, in any format, and pass on every corner", "[stm32]") {
    for (const std::string ending : {".elf", ".hex", ".bin"}) {
        const Report report = run_weighed(stm32_example("hello" + ending));
        CHECK_THAT(failure_of(report) + fired(report) + screen(report), Equals("Hello, STM32!|tick"));
        CHECK_THAT(assumed_by(report), Contains("--mcu stm32f1; --clock 8MHz") && Contains(board_pins));
        CHECK(report.host.value().clock == 72'000'000);
        CHECK_THAT(notes_of(report), Contains("instruction times are estimates"));
    }
    CHECK(run_weighed(stm32_example("hello.elf"), {{"clock", "4MHz"}}).host.value().clock == 36'000'000);
    const Report backpack = run_weighed(stm32_example("hello_i2c.elf"), {{"until", "700ms"}});
    CHECK((screen(backpack) == "Hello, STM32!|tock" && backpack.pins == "SCL=PB6,SDA=PB7"));

    const Scratch scratch;
    scratch.write("interrupts.elf", contents_of(stm32_example("interrupts.elf")));
    const CheckResult result = check_corners(
        load(scratch.write("it.lcd", contents_of(source_file("scenarios/examples/stm32/interrupts.lcd")))),
        {});
    CHECK_THAT(failure_of(result.nominal), Equals(""));
    CHECK((result.nominal.expectations_passed() == 4 && result.findings.empty()));
    CHECK(check_corners(load(stm32_example("hello_i2c.elf"), {{"until", "200ms"}}), {}).findings.empty());
}

TEST_CASE("An STM32's bug is traced to its line, past ST's functions and the driver", "[stm32]") {
    const Diagnostic lost = run_weighed(stm32_example("hasty_clear.elf")).diagnostics.at(0);
    CHECK((lost.rule == &rule::write_while_busy && lost.level == Level::Error));
    CHECK((lost.where == "hasty_clear.c:10" && lost.began_where == "hasty_clear.c:8"));

    const std::string flags = GENERATE("-O0", "-O1 -fno-inline", "-O0 -g0");
    const Scratch scratch;
    const Diagnostic deep =
        run_weighed(build_for_board(scratch,
                                    "lcd_init(); lcd_print(\"Some text\"); lcd_command(1);\ngreet();", R"(
        void HAL_GPIO_WritePin(uint32_t pins, uint32_t high) { GPIOA_BSRR = high ? pins : pins << 16; delay_us(1); }
        void lcd_connect(void) { GPIOA_CRL = 0x22222424; }
        void lcd_nibble(uint32_t is_text, uint32_t bits) {
            HAL_GPIO_WritePin(0xF2, 0); HAL_GPIO_WritePin(bits << 4 | is_text << 1, 1); HAL_GPIO_WritePin(8, 1); HAL_GPIO_WritePin(8, 0); }
        void greet(void) { lcd_print("Too soon"); })",
                                    "", flags))
            .diagnostics.at(0);
    CHECK_THAT(deep.function, Contains("greet"));
    CHECK_THAT(deep.driver.value().function, Contains("lcd_nibble"));
    CHECK(deep.stack.size() == 6);
}

TEST_CASE("A fault is an error only across the whole range of instruction times", "[stm32]") {
    // A pass of this loop takes 3 cycles at best, and 6 with two wait states: 42 to 83 ns. Clear takes 1.53
    // ms.
    const auto after_clear = [](int passes) {
        return fmt::format(R"(lcd_init(); lcd_print("Some text"); lcd_command(1); uint32_t n = {};
            __asm__ volatile("1: subs %0, #1; bne 1b" : "+r"(n)); lcd_print("More text");)",
                           passes);
    };
    CHECK_THAT(trouble_with(after_clear(12'000)), Contains("error write-while-busy") && !Contains("depends"));
    CHECK_THAT(trouble_with(after_clear(28'000)), Contains("warning write-while-busy at program.c:102") &&
                                                      Contains("depends on instruction times"));
    CHECK_THAT(trouble_with(after_clear(40'000)), !Contains("write-while-busy"));
    // A wait that a timer measures is exact.
    CHECK_THAT(trouble_with(R"(lcd_init(); lcd_command(1); delay_us(1400); lcd_print("A");)"),
               Contains("error write-while-busy"));
    CHECK_THAT(trouble_with(R"(lcd_init(); lcd_command(1); delay_us(1480); lcd_print("A");)"),
               !Contains("write-while-busy"));

    const Scratch scratch;
    const CheckResult corners =
        check_corners(load(build_for_board(scratch, after_clear(40'000)), {{"until", "200ms"}}), {});
    CHECK((corners.passed() && corners.findings.at(0).diagnostic.level == Level::Warning));
    // At the fast end the loop takes 1.7 ms, which is too short for the 2.4 ms Clear.
    CHECK(corners.slow_units.at(1).first_error);
    // 0.9 to 1.8 ms is too short for 190 kHz at both ends, and for 270 kHz at the fast end alone.
    const CheckResult mixed =
        check_corners(load(build_for_board(scratch, after_clear(22'000)), {{"until", "200ms"}}), {});
    const CheckResult::Finding& lost = mixed.findings.at(0);
    CHECK(lost.milder_count > 0);
    CHECK(std::cmp_equal(lost.corner_count - lost.milder_count,
                         std::count_if(mixed.corners.begin(), mixed.corners.end(),
                                       [](const CornerResult& corner) { return !corner.passed(); })));
    CHECK_FALSE(run_weighed(build_for_board(scratch, after_clear(28'000)), {{"deny", "warnings"}}).passed());
}

TEST_CASE("A driver that starts too soon fails, and shows the screen that a download would give", "[stm32]") {
    const Scratch scratch;

    const std::string early = build_starting_after(scratch, 12);
    const Report late = run_weighed(early);
    CHECK_THAT(fired(late) + ": " + screen(late), Equals("power-on-wait: Good morning|"));
    CHECK_FALSE(late.passed());
    CHECK_THAT(assumed_by(late), Contains("--start-delay 50ms"));
    // The HD44780U's reset takes 10 ms, and the KS0066U's 30 ms.
    CHECK_THAT(late.diagnostics.at(0).help, Contains("suits the hd44780u"));
    CHECK(late.diagnostics.at(0).where == "program.c:101");
    const Report allowed = run_weighed(early, {{"allow", "power-on-wait"}});
    CHECK((allowed.passed() && screen(allowed) == "Good morning|"));

    // These start from power-on: with a stated delay, in a scenario, and on the corners.
    CHECK(screen(run_weighed(early, {{"start-delay", "4500us"}})) == "|");
    CHECK(screen(run_weighed(scratch.write("early.lcd", fmt::format("firmware \"{}\"", early)))) == "|");
    CHECK_FALSE(check_corners(load(early, {{"until", "300ms"}}), {}).passed());

    const Report hasty = run_weighed(build_starting_after(scratch, 12, "lcd_command(1);"));
    CHECK_THAT(fired(hasty), Contains("power-on-wait") && Contains("write-while-busy"));
    // The MCU's reset takes 1 to 4.5 ms.
    const Report close = run_weighed(build_starting_after(scratch, 27));
    CHECK_THAT(failure_of(close) + close.diagnostics.at(0).message + assumed_by(close),
               Contains("the MCU's reset") && !Contains("error") && !Contains("--start-delay"));
}

TEST_CASE_METHOD(FreshApp, "The app starts such a driver late too, and says so in the test that it saves",
                 "[stm32]") {
    const Scratch scratch;
    bench.open(build_starting_after(scratch, 12));
    play_for(session, 300_ms);
    CHECK_THAT(fired(loaded(session).report()) + ": " + final_screen(session),
               Equals("power-on-wait: Good morning|"));
    session.save_as(scratch.path("late.lcd"));
    CHECK_THAT(contents_of(scratch.path("late.lcd")),
               Contains("start-delay 50ms") && Contains("hides a power-on-wait") && Contains("Good morning"));
    CHECK_THAT(failure_of(run(load(scratch.path("late.lcd")))), Equals(""));
}

TEST_CASE("STM32 firmware that waits in vain names the register and the line", "[stm32]") {
    CHECK_THAT(trouble_with("while (!(R(0x40018034) & 0x80)) {}"),
               Contains("error firmware-stuck at program.c:101") &&
                   Contains("SDIO's register at 0x40018034, which lcdsim does not model"));
    CHECK_THAT(trouble_with("RCC_CFGR &= ~3; RCC_CR = 1; RCC_CR |= 1 << 24; while (!(RCC_CR & 1 << 25)) {}"),
               Contains("RCC's CR (the PLL takes the crystal, which is off)"));
    CHECK_THAT(
        trouble_with("SYSTICK_CTRL = 0; HAL_Delay(1);", "void HAL_Delay(uint32_t ms) { delay_ms(ms); }"),
        Contains("error firmware-stuck") && Contains("waits in HAL_Delay, but no tick's interrupt comes"));
    const auto asking_spi_until = [](std::string_view condition, int sent = 5) {
        return trouble_with(fmt::format(
            R"(lcd_init(); do {{ R(0x4001300C) = {}; while (!(R(0x40013008) & 1)) {{}} }} while (!({})); lcd_print("Ready");)",
            sent, condition));
    };
    CHECK_THAT(asking_spi_until("R(0x4001300C) == 0x92"), Contains("error firmware-stuck at program.c:101") &&
                                                              Contains("keeps asking a device on SPI1"));
    CHECK_THAT(asking_spi_until("!(R(0x4001300C) & 1)"), !Contains("firmware-stuck"));
    CHECK_THAT(asking_spi_until("(R(0x4001300C) & 0xFF) == 0xFF", 0xFF), !Contains("firmware-stuck"));
    CHECK_THAT(trouble_with("TIM2_CR1 = 1;\nwhile (!(TIM2_SR & 1)) {}"),
               Contains("program.c:102") && Contains("TIM2's SR (its clock is off)"));
    CHECK_THAT(trouble_with("for (int n = 0; !R(0x40018034);)\nif (++n == 90000) Error_Handler();",
                            R"(void Error_Handler(void) { __asm__("cpsid i"); for (;;) {} })"),
               Contains("program.c:102") &&
                   Contains("given up in Error_Handler, after waiting in vain on SDIO"));
    CHECK_THAT(trouble_with("R(0xE000ED20) = 0xF0000000; NVIC_ISER0 = R(0xE000E200) = 1 << TIM2_INTERRUPT;",
                            "void tim2_handler(void) { delay_ms(1); }"),
               Contains("program.c:1:") && Contains("keeps SysTick's from running"));
    CHECK_THAT(trouble_with("lcd_init(); while (!(R(0x40010C08) & 1 << 12)) {}"),
               Contains("warning firmware-stuck") && Contains("waits for PB12"));
    CHECK_THAT(trouble_with("lcd_init(); delay_ms(1000);"), Contains("is still running"));
    const Scratch scratch;
    CHECK_THAT(
        refusal([&] { load(build_for_board(scratch, "RCC_APB2ENR = 0; lcd_init(); lcd_print(\"Lost\");")); }),
        Contains("wrote to GPIOA while its clock was off (in lcd_connect at lcd_pins.c:"));
}

TEST_CASE("A wild pointer, a bad instruction and a missing handler are crashes, with their lines",
          "[stm32]") {
    const auto [body, message] = GENERATE(table<std::string, std::string>(
        {{"R(0x30000000) = 1;", "program.c:101: the firmware crashed: it wrote to 0x30000000"},
         {"(void)R(0x60000000);", "read 0x60000000, where there is no memory (lcdsim has no external bus)"},
         {"((void (*)(void))0x12345679)();", "program.c:101: the firmware crashed: it jumped to 0x12345678"},
         {"((void (*)(void))0)();",
          "program.c:101: the firmware crashed: it jumped to 0x00000000, which is not Thumb code"},
         {"__asm__(\"udf 0\");", "invalid instruction"},
         {"__asm__(\"bkpt 0xAB\");", "semihosting"},
         {"main();", "stack"},
         {"RCC_APB1ENR = 1; TIM2_DIER = TIM2_CR1 = 1; NVIC_ISER0 = 1 << TIM2_INTERRUPT;",
          "took interrupt 28 (of TIM2), which has no handler"},
         {"R(0xE000ED0C) = 0x05FA0004;", "asks for a reset again and again"}}));
    CHECK_THAT(trouble_with(body), Contains("error firmware-crash") && Contains(message));
}

TEST_CASE("With no debugger a BKPT is a HardFault, whose handler may answer it", "[stm32]") {
    const auto handled_by = [](std::string_view handler) {
        return trouble_with(
            R"(table[3] = (uint32_t)fault; table[15] = R(0x0800003C); R(0xE000ED08) = (uint32_t)table;
            __asm__("bkpt 0xAB"); __asm__("bkpt 0xAB"); lcd_init(); lcd_print("Past it"); lcd_command(1); lcd_print("Lost");)",
            fmt::format(R"(static volatile uint32_t table[64] __attribute__((aligned(256)));
            __attribute__((naked)) static void fault(void) {{ __asm__("{}"); }})",
                        handler));
    };
    // The return address is the seventh word of the frame.
    CHECK_THAT(handled_by("ldr r0, [sp, #24]; adds r0, #2; str r0, [sp, #24]; bx lr"),
               Contains("error write-while-busy"));
    CHECK_THAT(handled_by("nop; b ."),
               Contains("error firmware-crash at program.c:102") && Contains("semihosting"));
}

TEST_CASE("An F1's debug port keeps its pins until it is told, and open-drain pins have their pull-ups",
          "[stm32]") {
    const auto on_port_b = [](std::string_view connect) {
        const Scratch scratch;
        return run_weighed(build_for_board(scratch, "lcd_init(); lcd_print(\"Hello, port B\");",
                                           fmt::format(R"(void lcd_connect(void) {{ {} }}
            void lcd_nibble(uint32_t is_text, uint32_t bits) {{
                GPIOB_BSRR = 0xF20000 | bits << 4 | is_text << 1; delay_us(1); GPIOB_BSRR = 8; delay_us(1); GPIOB_BSRR = 8 << 16; delay_us(1); }})",
                                                       connect),
                                           ""));
    };
    CHECK_THAT(on_port_b("GPIOB_CRL = 0x22222424;").diagnostics.at(0).message,
               Contains("which the debug port has taken"));
    for (const std::string_view mode : {"0x22222424", "0x66666464"}) {
        const Report report = on_port_b(fmt::format("R(0x40010004) = 2 << 24; GPIOB_CRL = {};", mode));
        CHECK_THAT(failure_of(report) + screen(report), Equals("Hello, port B|"));
    }
}

TEST_CASE("The board's parts serve an STM32, on whichever I2C it uses", "[stm32]") {
    const Scratch scratch;
    const std::string elf =
        build_for_board(scratch, R"(lcd_init(); RCC_APB1ENR |= 1 << 22; RCC_APB2ENR |= 1 << 14 | 1 << 9;
        R(0x40010C04) = 0x4444EE44; R(0x4000581C) = 180; R(0x40013808) = 625; R(0x4001380C) = 0x200C; R(0x40012408) = 1;
        call(0xD0); R(0x40005810) = 1; await(4); call(0xD1); await(0x40); R(0x40005800) = 0x201; hex(R(0x40005810)); await(0x40); hex(R(0x40005810));
        for (;;) { while (!(R(0x40013800) & 0x20)) {} R(0x40013804) = R(0x40013804) + 1; R(0x40012408) = 1; delay_us(50); hex(R(0x4001244C) >> 4); })",
                        R"(
        static void await(uint32_t flag) { while (!(R(0x40005814) & flag)) {} }
        static void call(uint32_t byte) { R(0x40005800) = 0x501; await(1); R(0x40005810) = byte; await(2); (void)R(0x40005818); }
        static void hex(uint8_t byte) { const char text[] = {"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15], ' ', 0}; lcd_print(text); })");
    CHECK_THAT(failure_of(run(fmt::format(R"(wiring {}
        attach ds1307 2024-06-01T21:43:00
        attach pot level PA0 50%
        firmware "{}"
        wait until row 0 "43 21" within 1s
        send "a"
        expect serial "b"
        expect row 0 "43 21 80")",
                                          board_pins, elf))),
               Equals(""));
    const Report alone = run(load(elf, {{"pins", board_pins}, {"until", "300ms"}}));
    CHECK_THAT(alone.diagnostics.at(0).message, Contains("called I2C address 0x68"));
    CHECK(run_weighed(stm32_example("interrupts.elf")).host.value().offers.at(0).part == "button pb0 PB0");
}

TEST_CASE("A transfer is its caller's, though its start waits for a stop and falls in a handler", "[stm32]") {
    const Scratch scratch;
    const std::string elf =
        build_for_board(scratch, R"(lcd_init(); SYSTICK_LOAD = 96;
        for (int pass = 0; pass < 4; ++pass) { lcd_command(0x80); lcd_print("One writer only"); })",
                        R"(static void await(uint32_t flag) { while (!(I2C1_SR1 & flag)) {} }
        static void send(uint32_t byte) {
            I2C1_CR1 |= 0x100; await(1); I2C1_DR = 0x4E; await(2); (void)I2C1_SR2; I2C1_DR = byte | 8; await(4); I2C1_CR1 |= 0x200; }
        void lcd_connect(void) { RCC_APB1ENR |= 1 << 21; GPIOB_CRL = 0xEE444444; I2C1_CR2 = 36; I2C1_CCR = 180; I2C1_CR1 = 1; send(0); }
        void lcd_nibble(uint32_t is_text, uint32_t bits) { for (int step = 0; step < 3; ++step) send(bits << 4 | is_text | (step & 1) << 2); })",
                        "");
    Replay replay(load(elf, {{"until", "500ms"}}), {});
    replay.run();
    CHECK(screen(replay.report()) == "One writer only|");
    const Places& places = replay.script().places;
    for (std::size_t origin = 1; origin <= places.size(); ++origin)
        CHECK(places.find(static_cast<Origin>(origin))->frame().function != "systick_handler");
}

TEST_CASE("An initialisation that went to address 0 is named", "[stm32]") {
    const Scratch scratch;
    const Report report = run_weighed(
        build_for_board(scratch,
                        R"(lcd_init(); address = 0x4E; lcd_command(0x80); lcd_print("Set too late");)",
                        R"(static uint32_t address;
        static void await(uint32_t flags) { while (!(I2C1_SR1 & flags)) {} }
        static void send(uint32_t byte) {
            I2C1_CR1 |= 0x100; await(1); I2C1_DR = address; await(0x402);
            if (I2C1_SR1 & 2) { (void)I2C1_SR2; I2C1_DR = byte | 8; await(4); }
            I2C1_SR1 = 0; I2C1_CR1 |= 0x200; }
        void lcd_connect(void) { RCC_APB1ENR |= 1 << 21; GPIOB_CRL = 0xEE444444; I2C1_CR2 = 36; I2C1_CCR = 180; I2C1_CR1 = 1; }
        void lcd_nibble(uint32_t is_text, uint32_t bits) { for (int step = 0; step < 3; ++step) send(bits << 4 | is_text | (step & 1) << 2); })",
                        ""),
        {{"backpack", "pcf8574@0x27"}, {"pins", "SCL=PB6,SDA=PB7"}});
    CHECK_FALSE(report.passed());
    CHECK_THAT(report.diagnostics.at(0).message, Contains("called 0x00 before it used the backpack's 0x27"));
}

TEST_CASE("A screen that was cleared says so, though there are warnings too", "[stm32]") {
    const Scratch scratch;
    const Report report = run_weighed(build_for_board(
        scratch,
        R"(lcd_init(); lcd_print("More than sixteen columns"); lcd_command(1); for (;;) delay_ms(1000);)"));
    CHECK_THAT(fired(report) + notes_of(report),
               Contains("row-overrun") && Contains("the firmware has cleared it"));
}

TEST_CASE("An open input that interrupts only when it falls is taken to rest high", "[stm32]") {
    const auto reading = [](std::string_view edges) {
        const Scratch scratch;
        return screen(
            run_weighed(build_for_board(scratch, fmt::format(R"(lcd_init(); AFIO_EXTICR1 = 1; EXTI_IMR = 1; {}
            lcd_print(R(0x40010C08) & 1 ? "Rests high" : "Rests low"); lcd_print(EXTI_PR ? " edge" : "");)",
                                                             edges)),
                        {{"pins", board_pins}}));
    };
    CHECK(reading("EXTI_FTSR = 1;") == "Rests high|");
    CHECK(reading("R(0x40010408) = 1;") == "Rests low|");
    CHECK(reading("EXTI_FTSR = 1; R(0x40010408) = 1;") == "Rests low|");
    CHECK(reading("GPIOB_CRL = 0x44444448; EXTI_FTSR = 1;") == "Rests low|"); // With its own pull-down.
}
