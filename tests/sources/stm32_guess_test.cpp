#include "panel/optics/screen.hpp"
#include "sources/firmware/mcu_modules.hpp"
#include "tests/catch.hpp"
#include "tests/sources/stm32_program.hpp"

#include <algorithm>
#include <cstddef>
#include <fmt/format.h>
#include <string>
#include <string_view>

using namespace lcdsim;
using namespace lcdsim::test;

TEST_CASE("The backpack is found beside a busier I2C bus, and after a reset that is sent as whole bytes",
          "[stm32]") {
    const Scratch scratch;
    const Report report = run_weighed(build_for_board(scratch, R"(lcd_connect(); delay_ms(50);
        for (const char* code = "\x30\x30\x30\x02\x0C\x01"; *code; ++code) { lcd_command(*code); delay_ms(5); }
        lcd_print("Two buses");
        RCC_APB1ENR |= 1 << 22; R(0x40010C04) = 0x4444EE44; R(0x4000581C) = 180; R(0x40005800) = 1;
        for (;; delay_ms(1)) {
            R(0x40005800) = 0x101; while (!(R(0x40005814) & 1)) {}
            R(0x40005810) = 0x90; while (!(R(0x40005814) & 0x400)) {}
            R(0x40005814) = 0; R(0x40005800) = 0x201;
        })",
                                                      "", "lcd_i2c.c"));
    CHECK((screen(report) == "Two buses|" && report.pins == "SCL=PB6,SDA=PB7"));
}

TEST_CASE("Text past --until may give the size, and an opening the pins", "[stm32]") {
    const Scratch scratch;
    CHECK(
        screen(run_weighed(build_for_board(
            scratch,
            R"(lcd_init(); lcd_print("Eighteen long text"); delay_ms(900); lcd_command(0xD4); lcd_print("Fourth");)"))) ==
        "Eighteen long text|||");
    CHECK(screen(run_weighed(build_for_board(
              scratch,
              R"(lcd_init(); lcd_print("Code:"); for (;;) { lcd_command(0x14); lcd_command(0x10); })"))) ==
          "Code:|");
}

TEST_CASE("One plain text gives firmware's pins after an unusual initialisation", "[stm32]") {
    const Scratch scratch;
    const Report report = run_weighed(build_for_board(scratch, R"(lcd_connect(); delay_ms(50);
        for (const char* code = "\x02\x0C\x01\x28\x80"; *code; ++code) { lcd_command(*code); delay_ms(3); }
        lcd_print("Enter your code");)"));
    CHECK((screen(report) == "Enter your code|" && report.pins == board_pins));
}

TEST_CASE("Pins that become outputs only after the strobes are no part of the bus", "[stm32]") {
    const auto printing = [](std::string_view text) {
        const Scratch scratch;
        return run_weighed(build_for_board(
            scratch, fmt::format(R"(lcd_init(); GPIOB_CRL = 0x22222222; lcd_print("{}");)", text),
            R"(void lcd_connect(void) { GPIOA_CRL = 0x24244422; R(0x40010804) = 0x44424244; }
            void lcd_nibble(uint32_t is_text, uint32_t bits) {
                GPIOA_BSRR = 0x14A10000 | is_text | (bits & 1) << 7 | (bits & 2) << 11 | (bits & 4) << 3 | (bits & 8) << 7;
                delay_us(1); GPIOA_BSRR = 2; delay_us(1); GPIOA_BSRR = 2 << 16; delay_us(1); GPIOA_BSRR = 2; })",
            ""));
    };
    const std::string pins = "RS=PA0,E=PA1,D4=PA7,D5=PA12,D6=PA5,D7=PA10";
    CHECK(printing("0").pins == pins);
    // With no text, and E resting high, pins in no order are too little to be sure of.
    CHECK_THAT(refusal([&] { printing(""); }), Contains("the nearest fit is --pins " + pins));
}

TEST_CASE("R/W and DB7 are told apart, where a status read looks like an address", "[stm32]") {
    const auto pins_of = [](std::string_view body) {
        const Scratch scratch;
        const std::string elf = build_for_board(
            scratch,
            fmt::format("lcd_connect(); delay_ms(50); put(0, 0x38); put(0, 0x0C); put(0, 6); "
                        "put(0, 1); delay_ms(3); {}",
                        body),
            R"(void lcd_connect(void) { GPIOA_CRL = POLLS ? 0x66666666 : 0x22222222; GPIOB_CRL = 0x22244444; }
            void lcd_nibble(uint32_t is_text, uint32_t bits) {}
            static void pulse(void) { delay_us(1); GPIOB_BSRR = 0x80; delay_us(1); GPIOB_BSRR = 0x80 << 16; }
            static void send(uint32_t is_text, uint32_t byte) { GPIOB_BSRR = 0x600000 | is_text << 5; GPIOA_BSRR = 0xFF0000 | byte; delay_us(100); pulse(); }
            static void poll(void) { GPIOB_BSRR = 0x200040; pulse(); }
            static void put(uint32_t is_text, uint32_t byte) { if (POLLS) poll(); send(is_text, byte); })",
            "", body.starts_with("put") ? "-Os -DPOLLS=1" : "-Os -DPOLLS=0");
        std::string pins;
        const std::string refused = refusal([&] { pins = run_weighed(elf).pins; });
        return pins.empty() ? refused : pins;
    };
    // It polls without letting go of its open-drain bus, and not within a long text.
    CHECK_THAT(
        pins_of(
            R"(put(0, 0x80); for (const char* at = "HEART RATE, SpO2"; *at; ++at) put(1, *at); put(0, 0xC0);
                          for (const char* at = "Monitoring, please wait a while"; *at; ++at) send(1, *at);)"),
        Equals("RS=PB5,RW=PB6,E=PB7,D0=PA0,D1=PA1,D2=PA2,D3=PA3,D4=PA4,D5=PA5,D6=PA6,D7=PA7"));
    // It never reads, and addresses each character.
    CHECK_THAT(
        pins_of(
            R"(for (int at = 0; at < 12; ++at) { put(0, (at < 6 ? 0x80 : 0xBA) + at); put(1, "Hello,World!"[at]); })"),
        Equals("RS=PB5,E=PB7,D0=PA0,D1=PA1,D2=PA2,D3=PA3,D4=PA4,D5=PA5,D6=PA6,D7=PA7"));
}

TEST_CASE("An enable that was never made an output is named", "[stm32]") {
    const Scratch scratch;
    const std::string elf = build_for_board(scratch, R"(lcd_init(); lcd_print("Unseen");)",
                                            R"(void lcd_connect(void) { GPIOA_CRL = 0x22224424; }
        void lcd_nibble(uint32_t is_text, uint32_t bits) { GPIOA_BSRR = 0xF20000 | is_text << 1 | bits << 4; GPIOA_BSRR = 8; GPIOA_BSRR = 8 << 16; })",
                                            "");
    CHECK_THAT(refusal([&] { load(elf); }), Contains("keeps pulsing PA3, which is not an output"));
}

TEST_CASE("The family comes from the start-up file's name, or else from the vectors and the registers",
          "[stm32]") {
    const auto family_of = [](const std::string& path, const Assignments& options = {}) {
        Setup setup;
        setup.set_all(options);
        return choose_targets(setup, load_image(path)).at(0)->mcu;
    };
    // The register that enables port A, its bit, the port, and the length of the vector table.
    const auto [family, enable, place, port, vectors] = GENERATE(
        table<std::string, unsigned, int, unsigned, int>({{"stm32f0", 0x4002'1014, 17, 0x4800'0000, 45},
                                                          {"stm32f3", 0x4002'1014, 17, 0x4800'0000, 98},
                                                          {"stm32f4", 0x4002'3830, 0, 0x4002'0000, 98},
                                                          {"stm32f7", 0x4002'3830, 0, 0x4002'0000, 126},
                                                          {"stm32g0", 0x4002'1034, 0, 0x5000'0000, 47},
                                                          {"stm32l0", 0x4002'102C, 0, 0x5000'0000, 48},
                                                          {"stm32l4", 0x4002'104C, 0, 0x4800'0000, 98},
                                                          {"stm32g4", 0x4002'104C, 0, 0x4800'0000, 118}}));
    const Stm32Program program(fmt::format("R({}) = 1 << {}; R({}) = 1;", enable, place, port),
                               {family, "", fmt::format("[{}] = main", vectors - 1)});
    CHECK(family_of(program.path(".bin")) == family);
    if (family != "stm32f0")
        return;
    const auto naming = [](const std::string& text) {
        return Stm32Program("", {.outside = "const char name[] = \"" + text + "\";"}).image;
    };
    CHECK(choose_targets({}, naming("startup_stm32f411retx.s")).at(0)->mcu == "stm32f411retx");
    CHECK_THAT(refusal([&] { choose_targets({}, naming("startup_stm32h743xx.s")); }),
               Contains("no STM32 'stm32h743xx'") && Contains("stm32g4"));
    CHECK_THAT(refusal([&] {
                   family_of(program.path(".bin"), {{"mcu", "atmega328p"}});
               }),
               Contains("no STM32"));
    CHECK_THAT(refusal([&] {
                   family_of(program.path(".bin"), {{"board", "uno"}});
               }),
               Contains("for an STM32"));
}

TEST_CASE("The crystal comes from HSE_VALUE, unless the PLL says otherwise", "[stm32]") {
    const auto crystal_for = [](int divider, const std::string& macro) {
        const Stm32Program program(fmt::format("R(0x40023800) |= 1 << 16; R(0x40023804) = 1 << 22 | 200 << 6 "
                                               "| {}; R(0x40023800) |= 1 << 24; R(0x40023808) = 2;",
                                               divider),
                                   {"stm32f411", macro, "", "-g3"});
        Setup setup;
        setup.set("mcu", "stm32f411");
        return choose_targets(setup, program.image).at(0)->assumed.at(0).value;
    };
    CHECK(crystal_for(12, "#define HSE_VALUE ((uint32_t)24000000U)") == "24MHz");
    CHECK(crystal_for(25, "") == "25MHz");
    CHECK(crystal_for(8, "#define HSE_VALUE 25000000") == "8MHz");

    // ST's code holds a C0's first clock, which is not its crystal.
    const Stm32Program c0("OUT[0] = 12000000; R(0x40021000) |= 1 << 16; while (!(R(0x40021000) & 1 << 17)) "
                          "{} R(0x40021008) = 1;",
                          {.mcu = "stm32c031"});
    Setup setup;
    setup.set("mcu", "stm32c031");
    CHECK(choose_targets(setup, c0.image).at(0)->assumed.at(0).value == "48MHz");
}

TEST_CASE("An ELF file for address 0 runs if it names an STM32, and is otherwise another maker's",
          "[stm32]") {
    const Scratch scratch;
    const auto linked_at_zero = [&](std::string_view name) {
        const std::string script =
            scratch.write("zero.ld", renamed(contents_of(source_file("scenarios/examples/stm32/flash.ld")),
                                             {{"0x08000000", "0"}}));
        const std::string examples = source_file("scenarios/examples/stm32/");
        // The examples' own folder would name an STM32.
        output_of({"arm-none-eabi-gcc", "-mcpu=cortex-m3", "-Os", "-g", "-nostdlib", "-ffreestanding",
                   "-T" + script, fmt::format("-fdebug-prefix-map={}=/{}/", examples, name),
                   fmt::format("-fdebug-prefix-map={}=/{}", examples.substr(0, examples.size() - 1), name),
                   examples + "board.c", examples + "lcd.c", examples + "lcd_pins.c",
                   examples + "hasty_clear.c", "-o", scratch.path("zero.elf")});
        return scratch.path("zero.elf");
    };
    const Report report = run_weighed(linked_at_zero("STM32F103C6"));
    const Report usual = run_weighed(stm32_example("hasty_clear.elf"));
    CHECK((has_text(report.display) && screen(report) == screen(usual)));
    CHECK(report.diagnostics.at(0).where == usual.diagnostics.at(0).where);
    CHECK_THAT(refusal([&] { load(linked_at_zero("LPC1768")); }), Contains("another ARM chip"));
}

TEST_CASE("A segment with no bytes in the file may lie beyond its end", "[stm32]") {
    const Scratch scratch;
    std::string elf = contents_of(stm32_example("hello.elf"));
    // The second of 32 bytes each, after a header of 52: its offset is at 4, and its size in the file at 16.
    constexpr std::size_t segment = 52 + 32;
    REQUIRE(elf.substr(segment + 16, 4) == std::string(4, '\0'));
    elf[segment + 4 + 3] = 1;
    CHECK(screen(run_weighed(scratch.write("far.elf", elf))) == "Hello, STM32!|tick");
    elf[segment + 16] = 1;
    CHECK_THAT(refusal([&] { load(scratch.write("far.elf", elf)); }), Contains("segment 1 lies outside it"));
}

TEST_CASE("An image may follow a bootloader; one that is cut short or foreign is refused", "[stm32]") {
    const Scratch scratch;
    const std::string elf = build_for_board(scratch, "lcd_init(); lcd_print(\"After a loader\");", "",
                                            "lcd_pins.c", "-Os -Wl,-Ttext=0x08005000");
    output_of({"arm-none-eabi-objcopy", "-O", "binary", elf, scratch.path("late.bin")});
    CHECK(screen(run_weighed(elf)) == "After a loader|");
    CHECK(screen(run_weighed(scratch.path("late.bin"))) == "After a loader|");

    const auto refused = [&](const std::string& name, const std::string& bytes) {
        return refusal([&] { load(scratch.write(name, bytes)); });
    };
    CHECK_THAT(refused("cut.bin", contents_of(stm32_example("hello.bin")).substr(0, 200)),
               Contains("cut.bin") && Contains("cut short"));
    CHECK_THAT(refused("other.bin", "Not firmware at all"), Contains("STM32's vector table"));
    CHECK_THAT(refused("rp2040.hex", ":020000041000EA\n:0400000001020304F2\n:00000001FF\n"),
               Contains("another ARM chip"));
    CHECK_THAT(refused("blank.hex", ":020000040800F2\n:0400000001020304F2\n:00000001FF\n"),
               Contains("no vector table"));
}
