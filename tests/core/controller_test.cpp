#include "core/scan.hpp"
#include "tests/catch.hpp"

using namespace lcdsim;

namespace {

/// A controller on an 8-bit bus, past its reset.
struct Rig {
    Controller chip;
    const Registers& r = chip.registers();
    Time now = 50_ms;

    explicit Rig(std::string_view name = "ks0066u", std::int64_t fosc = nominal_fosc)
        : chip(*find_chip(name), fosc) {
        chip.power_on({});
    }

    std::uint8_t strobe(unsigned address, unsigned bus) {
        const Pins pins =
            Pins{}.with(pin::address | pin::e, address).with((address & pin::rw) != 0 ? 0 : pin::db, bus);
        chip.set_pins(now, pins.with(pin::e, pin::e));
        const auto answer = static_cast<std::uint8_t>(chip.output(now).level);
        chip.set_pins(now, pins);
        return answer;
    }
    std::uint8_t when_ready(unsigned address, unsigned bus = 0) {
        now = std::max(now, chip.ready_at());
        return strobe(address, bus);
    }
    void cmd(std::initializer_list<unsigned> codes) {
        for (const unsigned code : codes)
            when_ready(0, code);
    }
    void data(std::string_view bytes) {
        for (const char byte : bytes)
            when_ready(pin::rs, static_cast<std::uint8_t>(byte));
    }
    std::uint8_t read() { return when_ready(pin::rs | pin::rw); }
    int dots(int common, int position, bool filled = false) const {
        return driven_dots(r, *find_rom("ks0066_f00"), common, position, filled);
    }
};

} // namespace

TEST_CASE("The internal reset leaves 8 bits, one line, display off, incrementing and blank", "[core]") {
    const Rig rig;
    CHECK((rig.r.eight_bit && rig.r.increment));
    CHECK_FALSE((rig.r.two_lines || rig.r.font_bit || rig.r.display || rig.r.cursor || rig.r.blink ||
                 rig.r.entry_shift));
    CHECK(std::count(rig.r.ddram.begin(), rig.r.ddram.end(), ' ') == 80);
}

TEST_CASE("BF stays high through the power-on reset, whatever the oscillator", "[core]") {
    for (const auto& [name, time] :
         {std::pair{"ks0066u", 30_ms}, {"sed1278", 30_ms}, {"hd44780u", 10_ms}, {"st7066u", 40_ms}}) {
        const Rig rig(name, slowest_fosc);
        CHECK(rig.chip.busy(time - 1_ns));
        CHECK_FALSE(rig.chip.busy(time));
    }
}

TEST_CASE("BF is high for the table's time, to the nanosecond, scaled by 270 kHz over fosc", "[core]") {
    struct Row {
        const char* chip;
        std::int64_t fosc;
        unsigned address;
        unsigned code;
        Time busy;
    };
    for (const Row& row :
         {Row{"ks0066u", 270'000, 0, 0x01, 1530_us}, Row{"ks0066u", 270'000, 0, 0x02, 1530_us},
          Row{"sed1278", 270'000, 0, 0x0C, 39_us}, Row{"ks0066u", 270'000, pin::rs, 0x41, 43_us},
          Row{"ks0066u", 270'000, pin::address, 0, 43_us}, Row{"hd44780u", 270'000, 0, 0x01, 1520_us},
          Row{"st7066u", 270'000, pin::rs, 0x41, 37_us}, Row{"hd44780u", 250'000, 0, 0x80, 39'960_ns},
          Row{"ks0066u", 190'000, 0, 0x01, 2'174'211_ns}}) {
        Rig rig(row.chip, row.fosc);
        rig.strobe(row.address, row.code);
        CAPTURE(row.chip, row.code);
        CHECK(rig.chip.status(rig.now + row.busy - 1_ns) >= 0x80);
        CHECK(rig.chip.status(rig.now + row.busy) < 0x80);
    }
}

TEST_CASE("Each chip's address counter follows BF by its own delay", "[core]") {
    Rig hitachi("hd44780u");
    hitachi.strobe(pin::rs, 'A');
    CHECK(hitachi.chip.status(hitachi.now + 37_us + 5555_ns) == 0); // 1.5 clocks
    CHECK(hitachi.chip.status(hitachi.now + 37_us + 5556_ns) == 1);
    Rig epson("sed1278");
    epson.strobe(0, 0x85);
    CHECK(epson.chip.status(epson.now + 39_us + 18'518_ns) == 0); // 5 clocks
    CHECK(epson.chip.status(epson.now + 39_us + 18'519_ns) == 5);
}

TEST_CASE("A write while busy is ignored whole, and leaves the nibble phase", "[core]") {
    Rig rig;
    rig.cmd({0x28});
    rig.strobe(pin::rs, 0x40);
    CHECK(rig.chip.last_strobe().outcome == Strobe::Outcome::Lost);
    CHECK_FALSE(rig.chip.half_pending());
    CHECK(rig.strobe(pin::rw, 0) == 0x80);
    CHECK(rig.chip.half_pending()); // Reads advance it even so.
}

TEST_CASE("Command 00 neither acts nor sets BF", "[core]") {
    Rig rig;
    const Registers before = rig.r;
    rig.cmd({0x00});
    CHECK(rig.r == before);
    CHECK_FALSE(rig.chip.busy(rig.now));
}

TEST_CASE("Clear sets increment mode and keeps the shift bit; Home keeps the text and the mode", "[core]") {
    Rig rig;
    rig.cmd({0x85, 0x05});
    rig.data("A");
    rig.cmd({0x02});
    CHECK((rig.r.ddram[5] == 'A' && rig.r.ac == 0 && rig.r.shift == 0 && !rig.r.increment));
    rig.cmd({0x48, 0x01});
    CHECK((rig.r.ddram[5] == ' ' && rig.r.increment && rig.r.entry_shift && !rig.r.in_cgram));
}

TEST_CASE("The address counter wraps at the ends of the lines", "[core]") {
    const auto after_write = [](unsigned function, unsigned entry, unsigned address) {
        Rig rig;
        rig.cmd({function, entry, address});
        rig.data("x");
        return int{rig.r.ac};
    };
    CHECK(after_write(0x38, 0x06, 0x80 | 0x27) == 0x40);
    CHECK(after_write(0x38, 0x06, 0x80 | 0x67) == 0x00);
    CHECK(after_write(0x38, 0x04, 0x80 | 0x40) == 0x27);
    CHECK(after_write(0x38, 0x04, 0x80 | 0x00) == 0x67);
    CHECK(after_write(0x30, 0x06, 0x80 | 0x27) == 0x28);
    CHECK(after_write(0x30, 0x06, 0x80 | 0x4F) == 0x00);
    CHECK(after_write(0x30, 0x04, 0x80 | 0x00) == 0x4F);
    CHECK(after_write(0x38, 0x06, 0x40 | 0x3F) == 0x00);
    CHECK(after_write(0x38, 0x06, 0x80 | 0x28) == 0x41);
    CHECK(after_write(0x38, 0x06, 0x80 | 0x68) == 0x01);
    CHECK(after_write(0x30, 0x06, 0x80 | 0x50) == 0x01);
}

TEST_CASE("A read returns the prefetched byte, and CGRAM keeps all eight bits", "[core]") {
    Rig rig;
    rig.data("abc");
    rig.cmd({0x80});
    CHECK(rig.read() == 'a');
    rig.data("X");
    CHECK(rig.read() == 'X');
    rig.cmd({0x10}); // A cursor shift fetches too.
    CHECK(rig.read() == 'c');
    rig.cmd({0x40});
    rig.data("\xE5");
    rig.cmd({0x40});
    CHECK(rig.read() == 0xE5);
}

TEST_CASE("Both lines shift together, each in its own ring; only DDRAM writes shift on entry", "[core]") {
    Rig rig;
    rig.cmd({0x38, 0x1C});
    CHECK(shown_index(rig.r, 0, 0) == 0x27);
    CHECK(shown_index(rig.r, 1, 1) == 40);
    rig.cmd({0x02, 0x07});
    rig.data("A");
    CHECK(shown_index(rig.r, 0, 0) == 1);
    rig.read();
    rig.cmd({0x40});
    rig.data("A");
    CHECK(shown_index(rig.r, 0, 0) == 1);
}

TEST_CASE("The underline is row 7, or row 10 in the 5x11 font, and blink fills the cell", "[core]") {
    Rig rig;
    rig.cmd({0x38, 0x0F});
    CHECK(rig.dots(7, 0) == 0x1F);
    CHECK(rig.dots(6, 0) == 0);
    CHECK(rig.dots(6, 0, true) == 0x1F);
    CHECK(rig.dots(6, 1, true) == 0);
    rig.cmd({0x34});
    CHECK(rig.dots(7, 0) == 0);
    CHECK(rig.dots(10, 0) == 0x1F);
    rig.cmd({0x0C, 0x40 | 25});
    rig.data("\x15");
    rig.cmd({0x80});
    rig.data("\x03"); // Codes 2 and 3 share one tall glyph.
    CHECK(rig.dots(9, 0) == 0x15);
}

TEST_CASE("A blink phase lasts 379.2 ms, and a frame 3200 or 4400 clocks", "[core]") {
    Rig rig;
    CHECK_FALSE(blink_fills(rig.chip.clock_at(379'259'259_ns)));
    CHECK(blink_fills(rig.chip.clock_at(379'259'260_ns)));
    for (const auto& [function, clocks] :
         {std::pair{0x30U, 3200}, {0x34U, 4400}, {0x38U, 3200}, {0x3CU, 3200}}) {
        rig.cmd({function});
        CHECK(duty_of(rig.r).clocks_per_frame() == clocks);
    }
}

TEST_CASE("Open pins pull high, and the values latched are those just before E falls", "[core]") {
    Rig rig;
    rig.chip.set_pins(rig.now, Pins{}.with(pin::rw | pin::e, pin::e));
    rig.chip.set_pins(rig.now + 1_us, Pins{}.with(pin::db | pin::address | pin::e, 0));
    CHECK(rig.r.ddram[0] == 0xFF);
}
