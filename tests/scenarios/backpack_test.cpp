#include "sources/serial_master.hpp"
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

struct SerialRig {
    Bench bench{Setup().hardware(), {}, false};
    SerialMaster master{bench, Origin::Unknown};

    explicit SerialRig(const char* name, std::uint8_t address) {
        bench.set_power({}, true);
        bench.attach_backpack({}, *find_backpack_map(name), address);
        bench.advance(50_ms);
    }
    int levels() const {
        return bench.display().pins().pulled_up() & (pin::db_high | pin::address | pin::e | pin::backlight);
    }
};

} // namespace

TEST_CASE("Each board's outputs go to the pins that its map gives", "[scenarios]") {
    struct Row {
        const char* board;
        Codes bytes;
    };
    // RS high, R/W and E low, DB7-4 = 0011, backlight on.
    for (const Row& row :
         {Row{"pcf8574", {0x39}}, Row{"pcf8574-lcm1602", {0x31}}, Row{"pcf8574-mjkdz", {0x43}},
          Row{"pcf8574-lcdxio", {0x13}}, Row{"mcp23008", {0x09, 0x9A}}, Row{"74hc595", {0xE2}}}) {
        SerialRig rig(row.board, 0x21);
        if (row.bytes.size() == 2)
            rig.master.write(0x21, Codes{0x00, 0x00});
        CAPTURE(row.board);
        CHECK(rig.master.write(0x21, row.bytes));
        CHECK(rig.levels() == (pin::rs | 0x30 | pin::backlight));
    }
}

TEST_CASE("A PCF8574 powers up high, answers only its address, and takes 90 us a byte", "[scenarios]") {
    SerialRig rig("pcf8574", 0x27);
    CHECK(rig.levels() == (pin::db_high | pin::address | pin::e | pin::backlight));
    CHECK_FALSE(rig.master.write(0x26, Codes{0x00}));
    CHECK(rig.bench.display().pins().high(pin::e));
    const auto duration = [&](const Codes& bytes) {
        const Time before = rig.bench.now();
        rig.master.write(0x27, bytes);
        return rig.bench.now() - before;
    };
    CHECK(duration({0, 0}) - duration({0}) == 90_us);
    CHECK(rig.bench.display().lit_conditions().backlight == 0);
    CHECK(rig.bench.findings().all().empty());
}

TEST_CASE("An MCP23008's registers read back, and its pointer steps on", "[scenarios]") {
    SerialRig rig("mcp23008", 0x20);
    Codes bytes(2);
    rig.master.write(0x20, Codes{0x00});
    rig.master.read(0x20, bytes);
    CHECK(bytes == Codes{0xFF, 0x00}); // IODIR and IPOL at reset
}

TEST_CASE("Every backpack runs a scenario, and is found again from its unnamed wires", "[scenarios]") {
    const Scratch scratch;
    const std::string board = GENERATE("pcf8574@0x23", "pcf8574a@0x3F", "pcf8574-mjkdz@0x20",
                                       "pcf8574-lcdxio@0x27", "mcp23008@0x21", "74hc595");
    const Script script = parse("bus " + board + "\ninit\nprint \"Hello, world\"");
    CAPTURE(board);
    CHECK(screen(run(script)) + fired(run(script)) == "Hello, world|");
    const Recording wires = Recording::of(script, board == "74hc595" ? pin::serial : pin::scl | pin::sda);
    const Report replayed = run(load(scratch.write("a.vcd", wires.shuffled(1).vcd())));
    CHECK(screen(replayed) + fired(replayed) == "Hello, world|");
    CHECK_THAT(notes_of(replayed), Contains("--backpack " + board));
}

TEST_CASE("A backpack is found when a memory test follows the greeting", "[scenarios]") {
    const Scratch scratch;
    std::string scenario = "bus pcf8574@0x27\ninit\nprint \"Memory test\"\nrepeat 4 {\n";
    for (int code = 0xFE; code >= 0x80; --code)
        scenario += "data " + std::to_string(code) + "\n";
    const Recording wires = Recording::of(parse(scenario + "}"), pin::scl | pin::sda);
    CHECK_THAT(notes_of(run(load(scratch.write("a.vcd", wires.vcd())))), Contains("--backpack pcf8574@0x27"));
}

TEST_CASE("Other devices on the bus are ignored, and two displays are not chosen between", "[scenarios]") {
    const Scratch scratch;
    const auto capture = [&](const std::string& scenario) {
        return scratch.write("a.vcd", Recording::of(parse(scenario), pin::scl | pin::sda).vcd());
    };
    const std::string first = "bus pcf8574@0x27\ninit\nprint \"first\"\n";
    CHECK(screen(run(load(capture(first + "bus pcf8574@0x38\nrepeat 9 {\npins DB=0x50\npins DB=0xA0\n}\nbus "
                                          "pcf8574@0x27\nprint \"!\"")))) == "first!|");
    const std::string two = capture(first + "bus pcf8574@0x26\ninit\nprint \"second\"");
    CHECK_THAT(refusal([&] { load(two); }), Contains("ambiguous") && Contains("@0x26") && Contains("@0x27"));
    CHECK(screen(run(load(two, {{"backpack", "pcf8574@0x26"}}))) == "second|");
}
