// The AVR's peripherals, against the ATmega328P's datasheet unless another is named.
#include "sources/firmware/avr/register_map.hpp"

#include "tests/catch.hpp"
#include "tests/sources/avr_program.hpp"

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

std::string screen_of(std::string_view body, std::string_view outside = "",
                      std::string_view mcu = "atmega328p") {
    const Report report = AvrProgram("lcd_init();" + std::string(body), outside, mcu).run();
    return screen(report) + fired(report);
}

/// Counts microseconds, up to 32767.
constexpr const char* stopwatch = "static void start(void) { TCCR1A = 0; TCCR1B = 2; TCNT1 = 0; }\n"
                                  "static long us(void) { return TCNT1 / 2; }\n";

/// A backpack's driver over `static void out(uint8_t)`, with RS on bit `rs` and E on bit `e`. `data` places
/// the nibble `n`.
std::string backpack_driver(std::string_view out, int rs, int e, std::string_view data) {
    return fmt::format(R"({}
        static void nibble(uint8_t n, uint8_t rs) {{
            const uint8_t bits = ({}) | rs << {};
            out(bits); out(bits | 1 << {}); out(bits); _delay_ms(3);
        }}
        void lcd_command(uint8_t code) {{ nibble(code >> 4, 0); nibble(code & 15, 0); }}
        void lcd_print(const char* text) {{ for (; *text; ++text) {{ nibble(*text >> 4, 1); nibble(*text & 15, 1); }} }}
        void lcd_init(void) {{
            _delay_ms(50);
            for (uint8_t step = 0; step < 4; ++step) {{ nibble(step < 3 ? 3 : 2, 0); _delay_ms(5); }}
            lcd_command(0x28); lcd_command(0x0C); lcd_command(6); lcd_command(1);
        }})",
                       out, data, rs, e);
}

} // namespace

TEST_CASE("The parts' registers, bits, vectors and memories are as in avr-libc's headers", "[firmware]") {
    const Scratch scratch;
    const std::string source = scratch.write("io.c", "#include <avr/io.h>\n");
    const std::map<std::string_view, std::string_view> vectors{
        {"TIMER0_OVF_vect_num", "TOV0"},   {"TIMER1_COMPB_vect_num", "OCF1B"},
        {"ADC_vect_num", "ADIF"},          {"INT1_vect_num", "INTF1"},
        {"TWI_vect_num", "TWINT"},         {"WDT_vect_num", "WDIF"},
        {"SPI_STC_vect_num", "SPIF"},      {"PCINT1_vect_num", "PCIF1"},
        {"USART1_UDRE_vect_num", "UDRE1"}, {"EE_READY_vect_num", "EERDY"},
        {"EE_RDY_vect_num", "EERDY"},      {"TIMER2_OVF_vect_num", "TOV2"}};
    for (const AvrPart& part : avr_parts()) {
        CAPTURE(part.name);
        const RegisterMap map(part);
        const std::string macros =
            output_of({"avr-gcc", fmt::format("-mmcu={}", part.name), "-E", "-dM", source});
        int compared = 0;
        for (const std::string_view line : split(macros, '\n')) {
            const Words words = split_words(line);
            const std::size_t digits = line.find_first_of(
                "0123456789", line.find('(') != std::string_view::npos ? line.rfind('(') : line.rfind(' '));
            if (words.size() < 3 || digits == std::string_view::npos ||
                line.find_first_of("+-*") != std::string_view::npos)
                continue;
            const std::string_view name = words[1];
            if (part.name == "atmega32u4" && name.find('4') != std::string_view::npos)
                continue; // Its high-speed timer is not modelled.
            const long number = std::strtol(line.data() + digits, nullptr, 0);
            long ours = -1;
            if (words[2].starts_with("_SFR_") && map.address(name) != 0) {
                ours = map.address(name) - (words[2].starts_with("_SFR_IO") ? 0x20 : 0);
            } else if (map.bit(name)) {
                ours = std::countr_zero(map.bit(name).mask);
            } else if (vectors.contains(name) && map.vector(vectors.at(name)) != 0) {
                ours = map.vector(vectors.at(name));
            } else if (name == "RAMEND" || name == "E2END" || name == "FLASHEND") {
                ours = name == "RAMEND"  ? part.ram_end
                       : name == "E2END" ? part.eeprom_bytes - 1
                                         : static_cast<long>(part.flash_bytes) - 1;
            }
            if (ours >= 0 && ++compared > 0 && ours != number)
                FAIL_CHECK(line << ", but lcdsim has " << ours);
        }
        CHECK(compared > 30);
    }
}

TEST_CASE("A timer keeps a count that is written while it is stopped", "[firmware]") {
    CHECK(screen_of(
              "TCNT1 = 1000; _delay_ms(1); show(TCNT1); TCCR1B = 4; _delay_us(1610); show(TCNT1 / 10);") ==
          "1000 110|");
}

TEST_CASE("Each mode of a timer has its datasheet's period", "[firmware]") {
    const auto period = [](std::string_view set_up, std::string_view flag,
                           std::string_view mcu = "atmega328p") {
        const std::string wait = fmt::format("{0} = _BV({1}); while (!({0} & _BV({1}))) {{}}",
                                             mcu == "atmega32" ? "TIFR" : "TIFR0", flag);
        return screen_of(fmt::format("{}; {} start(); {} show((us() + 2) / 4 * 4);", set_up, wait, wait),
                         stopwatch, mcu);
    };
    CHECK(period("TCCR0B = 3", "TOV0") == "1024|");
    CHECK(period("TCCR0A = _BV(WGM01); OCR0A = 99; TCCR0B = 3", "OCF0A") == "400|");
    CHECK(period("TCCR0A = _BV(WGM00); TCCR0B = 3", "TOV0") == "2040|");
    CHECK(period("TCCR0A = 3; OCR0A = 49; TCCR0B = _BV(WGM02) | 3", "TOV0") == "200|");
    CHECK(period("OCR0 = 99; TCCR0 = _BV(WGM01) | 3", "OCF0", "atmega32") == "400|");
}

TEST_CASE("A flag that was set before its interrupt is enabled still raises it", "[firmware]") {
    CHECK(screen_of("TCCR0B = 1; _delay_us(50); TCCR0B = 0; TIMSK0 = 1; sei(); _delay_us(5); show(calls);",
                    "volatile uint8_t calls; ISR(TIMER0_OVF_vect) { ++calls; }") == "1|");
}

TEST_CASE("UDRE stays set through a restart of the UART, and a byte takes ten bits", "[firmware]") {
    const Report report =
        AvrProgram(R"(lcd_init(); UBRR0 = 103; UCSR0B = _BV(TXEN0); UCSR0B = 0; UCSR0B = _BV(TXEN0);
        while (!(UCSR0A & _BV(UDRE0))) {}
        start(); UDR0 = 'o'; UDR0 = 'k'; while (!(UCSR0A & _BV(TXC0))) {} show(us() / 10);)",
                   stopwatch)
            .run();
    CHECK(screen(report) == "208|");
    CHECK(report.host.value_or(HostReport{}).serial == "ok");
}

TEST_CASE("sbi toggles one pin through PINx, which is read-only on an ATmega32", "[firmware]") {
    CHECK(screen_of("PORTC = DDRC = 3; PINC |= 1; show(PORTC);") == "2|");
    CHECK(screen_of("PORTA = DDRA = 3; PINA = 1; show(PORTA);", "", "atmega32") == "3|");
}

TEST_CASE("A pin is read back only after one more instruction", "[firmware]") {
    CHECK(
        screen_of(
            R"(uint8_t soon, later; DDRC = 1; asm volatile("sbi 8,0\n in %0,6\n in %1,6" : "=r"(soon), "=r"(later)); show(soon); show(later);)") ==
        "0 1|");
}

TEST_CASE("An EEPROM write takes 3.4 ms, and 8.5 ms on an ATmega32", "[firmware]") {
    const char* const body =
        "start(); eeprom_write_byte(0, 7); eeprom_busy_wait(); show(us() / 100); show(eeprom_read_byte(0));";
    CHECK(screen_of(body, stopwatch) == "34 7|");
    CHECK(screen_of(body, stopwatch, "atmega32") == "85 7|");
}

TEST_CASE("Sleep needs SE, and its mode decides what can end it", "[firmware]") {
    const char* const handlers =
        "EMPTY_INTERRUPT(TIMER0_OVF_vect) EMPTY_INTERRUPT(TIMER2_OVF_vect) EMPTY_INTERRUPT(ADC_vect)";
    const auto after = [&](std::string_view set_up, std::string_view mode) {
        return screen_of(
            fmt::format(
                R"(lcd_print("A"); {}; sei(); set_sleep_mode(SLEEP_MODE_{}); sleep_mode(); lcd_print("B");)",
                set_up, mode),
            handlers);
    };
    CHECK(screen_of("sleep_cpu(); show(1);") == "1|");
    CHECK(after("TCCR0B = 3; TIMSK0 = 1", "IDLE") == "AB|");
    CHECK(after("TCCR0B = 3; TIMSK0 = 1", "PWR_DOWN") == "A|");
    CHECK(after("TCCR2B = 7; TIMSK2 = 1", "PWR_SAVE") == "AB|");
    CHECK(after("ASSR = _BV(AS2); TCCR2B = 1; TIMSK2 = 1", "PWR_SAVE") == "AB|");
    CHECK(after("ASSR = _BV(AS2); TCCR2B = 1; TIMSK2 = 1", "PWR_DOWN") == "A|");
    CHECK(after("ADCSRA = _BV(ADEN) | _BV(ADIE) | 7", "ADC") == "AB|");
}

TEST_CASE("The watchdog interrupts every 16 ms, and resets a chip that is asleep", "[firmware]") {
    CHECK(screen_of("WDTCSR = _BV(WDIE); sei(); _delay_ms(170); show(calls);",
                    "volatile uint8_t calls; ISR(WDT_vect) { ++calls; }") == "10|");
    const AvrProgram sleeper(R"(const uint8_t why = MCUSR; MCUSR = 0; wdt_disable(); lcd_init(); show(why);
        if (!(why & _BV(WDRF))) { wdt_enable(WDTO_250MS); set_sleep_mode(SLEEP_MODE_PWR_DOWN); sleep_mode(); })");
    CHECK(screen(sleeper.run()) == "8|");
}

TEST_CASE("CLKPR divides the clock", "[firmware]") {
    const AvrProgram program("lcd_init(); clock_prescale_set(clock_div_4); _delay_ms(100); show(1);");
    // The start delay, the initialisation's 73 ms, and 400 ms.
    CHECK(screen(program.run({{"until", "530ms"}})) == "|");
    CHECK(screen(program.run({{"until", "545ms"}})) == "1|");
}

TEST_CASE("A low INT0 interrupts though it was low before it was enabled, and a pin change wakes",
          "[firmware]") {
    const AvrProgram program(
        R"(lcd_init(); lcd_print("A"); PCMSK1 = 1; PCICR = 2; sei(); set_sleep_mode(SLEEP_MODE_PWR_DOWN); sleep_mode();
        lcd_print("B"); PORTD &= ~4; EIMSK = 1; _delay_us(2); show(calls);)",
        "volatile uint8_t calls; EMPTY_INTERRUPT(PCINT1_vect) ISR(INT0_vect) { EIMSK = 0; ++calls; }");
    CHECK(failure_of(
              program.play("", "wait 1s\nexpect row 0 \"A\"\nset pin PC0 1\nwait 1ms\nexpect row 0 \"AB1\""))
              .empty());
}

TEST_CASE("A pin that a peripheral has taken does not reach the module", "[firmware]") {
    const Report spi = AvrProgram("SPCR = _BV(SPE) | _BV(MSTR); lcd_init(); show(1);").run();
    CHECK(screen(spi) + fired(spi) == "|pin-taken");
    CHECK_THAT(failure_of(spi), Contains("the SPI has taken"));

    const AvrProgram uart("UCSR1B = _BV(TXEN1); lcd_init(); show(1234567890);", "", "atmega2560");
    const Report found = run(load(uart.elf(), {{"until", "300ms"}}));
    CHECK(found.pins == example_pins);
    CHECK_THAT(failure_of(found), Contains("pin-taken") && Contains("PD3, which the UART"));
}

TEST_CASE("JTAG's pins are a warning, or an error if the fuses are known", "[firmware]") {
    const auto run_with = [](std::string_view start, std::string_view fuses) {
        const std::string driver = backpack_driver(
            "static void out(uint8_t bits) { DDRC = 0xFF; PORTC = bits; _delay_us(1); }", 0, 1, "n << 4");
        return AvrProgram(fmt::format("{} lcd_init(); show(1);", start), fmt::format("{}\n{}", driver, fuses),
                          "atmega32")
            .run({{"pins", "RS=PC0,E=PC1,D4=PC4,D5=PC5,D6=PC6,D7=PC7"}});
    };
    const Report unknown = run_with("", "");
    CHECK(screen(unknown) + fired(unknown) == "1|pin-taken");
    CHECK(unknown.passed());
    CHECK_THAT(failure_of(run_with("", "FUSES = {0xFF, 0x99};")), Contains("JTAG has taken"));
    CHECK(fired(run_with("", "FUSES = {0xFF, 0xD9};")).empty());
    CHECK(fired(run_with("MCUCSR = _BV(JTD); MCUCSR = _BV(JTD);", "FUSES = {0xFF, 0x99};")).empty());
}

TEST_CASE("Backpacks are found and driven on the hardware SPI and the USI", "[firmware]") {
    const AvrProgram spi(
        R"(DDRB = 0x2C; SPCR = _BV(SPE) | _BV(MSTR); lcd_init(); lcd_print("Over the SPI");)",
        backpack_driver("static void out(uint8_t bits) { PORTB &= ~4; SPDR = bits | 0x80; while (!(SPSR & "
                        "_BV(SPIF))) {} PORTB |= 4; }",
                        1, 2, "(n & 1) << 6 | (n & 2) << 4 | (n & 4) << 2 | (n & 8)"));
    const Report shifted = run(load(spi.elf(), {{"until", "1s"}}));
    CHECK(screen(shifted) + fired(shifted) == "Over the SPI|");

    // As in Atmel's application note AVR310.
    const AvrProgram usi(
        R"(PORTB = DDRB = 5; USIDR = 0xFF; USICR = 0x2A; lcd_init(); lcd_print("Over the USI");)",
        backpack_driver(R"(
        static void clock(uint8_t count) {
            USISR = 0xF0 | count;
            do { _delay_us(5); USICR = 0x2B; while (!(PINB & 4)) {} _delay_us(5); USICR = 0x2B; } while (!(USISR & _BV(USIOIF)));
            USIDR = 0xFF; DDRB |= 1;
        }
        static void send(uint8_t byte) { USIDR = byte; clock(0); DDRB &= ~1; clock(14); }
        static void out(uint8_t bits) {
            PORTB &= ~1; _delay_us(5); PORTB &= ~4; PORTB |= 1; send(0x27 << 1); send(bits | 8);
            PORTB &= ~1; PORTB |= 4; _delay_us(5); PORTB |= 1; _delay_us(5);
        })",
                        0, 2, "n << 4"),
        "attiny85");
    const Report called = run(load(usi.hex(), {{"until", "1s"}}));
    CHECK(screen(called) + fired(called) == "Over the USI|");
    CHECK(called.pins == "SCL=PB2,SDA=PB0");
}

TEST_CASE("PWM on the backlight's pin dims it, from a timer or from software", "[firmware]") {
    const auto light = [](std::string_view body) {
        const Report report = AvrProgram("DDRB |= 4; lcd_init(); show(1);" + std::string(body))
                                  .run({{"pins", example_pins + std::string(",BL=PB2")}});
        return report.display.lit_conditions().backlight;
    };
    CHECK(light("") == 0);
    CHECK(light("PORTB |= 4;") == 1);
    CHECK(light("OCR1B = 51; TCCR1A = _BV(COM1B1) | 1; TCCR1B = 3;") == Approx(0.2));
    CHECK(light("for (;;) { PORTB |= 4; _delay_ms(3); PORTB &= ~4; _delay_ms(1); }") ==
          Approx(0.75).margin(0.01));
}

TEST_CASE("Skipping loops changes no edge, register or byte of RAM", "[firmware]") {
    const AvrProgram program(
        R"(DDRC = 0xFF; TCCR0B = 2; TIMSK0 = 1; OCR1A = 9999; TCCR1B = _BV(WGM12) | 1; sei(); lcd_init();
        for (uint8_t round = 1;; ++round) {
            _delay_loop_1(round); PINC = 1; _delay_loop_2(round * 200); PINC = 2; _delay_ms(21); PINC = 4;
            for (const uint8_t until = ticks + round; ticks != until;) {}
            PINC = 8; TIFR1 = _BV(OCF1A);
            while (!(TIFR1 & _BV(OCF1A))) {}
            cli(); _delay_us(300); sei(); ADCSRA = 0xC7;
            while (ADCSRA & _BV(ADSC)) {}
            show(ticks);
        })",
        "volatile uint8_t ticks; ISR(TIMER0_OVF_vect) { ++ticks; PINC = 16; }");
    check_skipping_is_exact(load(program.elf(), {{"pins", example_pins}, {"module", "16x2"}}), 700_ms);
}
