// Captures as test benches dump them, and what is worked out from them.
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

/// A test bench's dump of eight-bit traffic; `names` are those of DB0-7 as a vector, RS and E, and then of
/// any others.
std::string bench_dump(const std::string& scenario, const Words& names,
                       const std::function<std::string(std::uint64_t)>& others = {}) {
    std::string text = fmt::format("$timescale 1ns $end\n$scope module tb $end\n$var wire 8 a {} [7:0] "
                                   "$end\n$var wire 1 b {} $end\n$var wire 1 c {} $end\n",
                                   names[0], names[1], names[2]);
    for (std::size_t extra = 3; extra < names.size(); ++extra)
        text += fmt::format("$var reg {} {:c} {} $end\n", names[extra].ends_with(']') ? 8 : 1,
                            static_cast<int>('a' + extra), names[extra]);
    text += "$upscope $end\n$enddefinitions $end\n";
    for (const auto& [time, levels] :
         Recording::of(parse("bus 8\n" + scenario), pin::db | pin::rs | pin::e).rows)
        text += fmt::format("#{}\nb{:b} a\n{}b\n{}c\n{}", time.ns, levels & 0xFF, levels >> 8 & 1,
                            levels >> 9, others ? others(levels) : "");
    return text;
}

Report run_dump(const std::string& text, const Assignments& options = {}) {
    const Scratch scratch;
    return run(load(scratch.write("a.vcd", text), options));
}

constexpr const char* greeting = "init\nprint \"Hello\"";

} // namespace

TEST_CASE("A name that makes no sense of the traffic loses to a signal that does, and the report says so",
          "[captures]") {
    const Report rival_rs =
        run_dump(bench_dump(greeting, {"lcd_data", "o_rs", "lcd_e", "lcd_rs"},
                            [](std::uint64_t levels) { return fmt::format("{}d\n", ~levels >> 8 & 1); }));
    CHECK(screen(rival_rs) == "Hello|");
    CHECK_THAT(notes_of(rival_rs), Contains("RS=o_rs") && Contains("its rival lcd_rs"));
    CHECK(screen(run_dump(bench_dump(greeting, {"q", "rs", "e", "data [7:0]"},
                                     [](std::uint64_t) { return "b1000001 d\n"; }))) == "Hello|");
}

TEST_CASE("Names and --pins that are half a wiring are kept and completed", "[captures]") {
    CHECK(screen(run_dump(bench_dump(greeting, {"LCD_DATA_IO", "mode", "LCD_EN_O"}))) == "Hello|");
    const Report report = run_dump(bench_dump(greeting, {"p", "q", "r"}), {{"pins", "E=r,D7=p[7]"}});
    CHECK(screen(report) == "Hello|");
    CHECK_THAT(report.pins, StartsWith("RS=q,E=r,D0=p[0]"));
}

TEST_CASE("A faulty design's named E is not traded for an inner signal that hides the fault", "[captures]") {
    const std::string dump = bench_dump(
        "init\nprint \"Filter\"\ncmd 0x54\nprint \"Sampling frequency\"",
        {"q", "lcd_rs", "lcd_e", "first_part"}, [strobes = 0](std::uint64_t levels) mutable {
            return fmt::format("{}d\n", (strobes += static_cast<int>(levels >> 9)) < 15 ? levels >> 9 : 0);
        });
    CHECK(fired(run_dump(dump)) == "text-into-cgram");
}

TEST_CASE("A bus is found behind more than 64 other bits", "[captures]") {
    std::string integers;
    for (const char id : {'p', 'q', 'r'})
        integers += fmt::format("$var integer 32 {0} {0} [31:0] $end\n", id);
    const std::string dump = bench_dump(greeting, {"x", "y", "z"}, [count = 0U](std::uint64_t) mutable {
        ++count;
        return fmt::format("b{:b} p\nb{:b} r\n", count, count * 977);
    });
    CHECK(screen(run_dump(replaced(dump, "$var wire 8", integers + "$var wire 8"))) == "Hello|");
}

TEST_CASE("A refusal says what was found and what is missing", "[captures]") {
    const std::string silent = bench_dump("wait 1ms\npins E=1\nwait 1ms", {"data_out", "rs2", "enable"});
    CHECK_THAT(refusal([&] { run_dump(silent); }), Contains("no LCD bus") && Contains("no signal pulses") &&
                                                       Contains("E=enable") && Contains("lack RS"));
}

TEST_CASE("Two displays on one bus are a choice", "[captures]") {
    const Scratch scratch;
    const Script script = parse("module 40x4\ninit\nprint \"first one\"\ngoto 0 2\nprint \"second one\"");
    const std::string path = scratch.write(
        "a.vcd", Recording::of(script, pin::db_high | pin::rs | pin::enables).shuffled(5).vcd());
    CHECK_THAT(refusal([&] { load(path); }), Contains("ambiguous") && Contains("shows \"first one\"") &&
                                                 Contains("shows \"second one\"") && Contains("40x4"));
}

TEST_CASE("The module's size is that of the rows addressed, and an overrun stays a fault", "[captures]") {
    const auto [traffic, size] = GENERATE(table<std::string, std::string>(
        {{"print \"a\";cmd 0x94;print \"third\"", "20x4"},
         {"print \"a\";cmd 0xD9;print \"fourth\"", "20x4"},
         {"cmd 0x90;print \"third\";cmd 0xD0;print \"fourth\"", "16x4"},
         {"print \"twenty characters...\";cmd 0xC0;print \"padded              \"", "20x2"},
         {"print \"a line that is too long\"", "16x2"},
         {"print \"seventeen letters\";cmd 0xC0;print \"short\"", "16x2"},
         {"cmd 0x94;print \"scrolled in\";cmd 0x18", "16x2"},
         {"cmd 0x94;print \"x\"", "16x2"}}));
    const Report report = run_dump(bench_dump("init\n" + replaced(traffic, ";", "\n"), {"db", "rs", "e"}));
    const Layout& layout = report.display.module().layout;
    CAPTURE(traffic);
    CHECK(fmt::format("{}x{}", layout.columns(), layout.rows()) == size);
    CHECK(report.assumed.at(0).option == "--module");
}

TEST_CASE("A diagnostic that rests on a guess says so, and what the user gave is no guess", "[captures]") {
    const std::string dump = bench_dump("init\nprint \"a line that is too long\"", {"db", "rs", "e"});
    CHECK(run_dump(dump).diagnostics.at(0).assumes == std::vector<std::string>{"--module AC-162BYILY"});
    const Report told = run_dump(dump, {{"module", "16x2"}, {"pins", "RS=rs,E=e,DB=db"}, {"start", "cold"}});
    CHECK(told.diagnostics.at(0).assumes.empty());
    CHECK(told.assumed.empty());
}

TEST_CASE("A simulation's undefined levels are errors once they are latched", "[captures]") {
    const std::string dump = bench_dump(greeting, {"db", "rs", "e"});
    for (const char* unknown : {"bx a", "bUUUUUUUU a", "b0110-100 a"})
        CHECK(fired(run_dump(replaced(dump, "b1101100 a", unknown))) == "undefined-level");
    CHECK(fired(run_dump(replaced(dump, "#0\nb0 a\n0b\n0c", "#0\nbx a\nxb\nxc\n#5\nb0 a\n0b\n0c"))).empty());
}

TEST_CASE("Writes that $dumpoff hides are not passed over in silence", "[captures]") {
    std::string dump = bench_dump(greeting, {"db", "rs", "e"});
    const std::size_t from = dump.find('#', dump.find("b1100101 a"));
    const std::size_t to = dump.find('\n', dump.rfind('#', dump.find("b1101111 a"))) + 1;
    const std::string stamp = dump.substr(dump.rfind('#', to), to - dump.rfind('#', to));
    const Report report = run_dump(dump.substr(0, from) + "$dumpoff bx a xb xc $end\n" + stamp +
                                   "$dumpon $end\n" + dump.substr(to));
    CHECK(fired(report).empty());
    CHECK_THAT(failure_of(report), Contains("not recorded") && Contains("writes are missing"));
}

TEST_CASE("Someone writing HDL is told what to change in the design or the bench", "[captures]") {
    const std::string dump = bench_dump(greeting, {"db", "rs", "e"});
    CHECK_THAT(failure_of(run_dump(replaced(dump, "1ns", "10ps"))), Contains("scaled down, --ignore-timing"));
    CHECK_THAT(run_dump(dump.substr(0, dump.find("#50000000")) + "#9000\n").diagnostics.at(0).message,
               Contains("simulation ends after 9.00 µs, before the first write"));
    const Report hasty = run_dump(
        bench_dump("init\npins RS=1 DB=0x41\nwait 1us\npins E=1\nwait 1us\npins E=0 DB=0x42\nwait 1us",
                   {"db", "rs", "e"}));
    CHECK_THAT(hasty.diagnostics.at(0).help, Contains("hold the data for one more clock"));
}

TEST_CASE("A simulation has no real chip: a design that drives DB in a read is at fault", "[captures]") {
    const std::string dump = bench_dump("wait 1ms\npins E=1\nwait 1us\npins E=0\n" + std::string(greeting),
                                        {"db", "rs", "e", "rw"});
    const Report report =
        run_dump(replaced(replaced(dump, "#0\n", "#0\n1d\n"), "#50000000\n", "#40000000\n0d\n#50000000\n"));
    CHECK(screen(report) + fired(report) == "Hello|bus-contention");
    CHECK_THAT(notes_of(report), !Contains("real chip"));
}

TEST_CASE("A simulation with no timescale counts nanoseconds, or else its timing is not judged",
          "[captures]") {
    const std::string dump = bench_dump(greeting, {"db", "rs", "e"});
    for (const char* timescale : {"", "$timescale 1s $end"}) {
        const Report report = run_dump(replaced(dump, "$timescale 1ns $end", timescale));
        CHECK(report.time == run_dump(dump).time);
        CHECK_THAT(notes_of(report), Contains("--time-unit ns"));
    }
    const Report quick = run_dump(
        replaced(bench_dump("strobe 20ns\npace 0s\ncmd 0x38 0x0C 0x01\nprint \"Hello\"", {"db", "rs", "e"}),
                 "$timescale 1ns $end", ""));
    CHECK(screen(quick) + fired(quick) == "Hello|");
    CHECK_THAT(notes_of(quick), Contains("--ignore-timing (the simulation has no timescale"));
}

TEST_CASE("I2C that nobody acknowledged reaches no display", "[captures]") {
    Recording wires = Recording::of(parse("bus pcf8574\ninit\nprint \"Hello\""), pin::scl | pin::sda);
    I2cDecoder decoder;
    for (auto& [time, levels] : wires.rows) {
        const bool ninth_clock =
            decoder.step((levels & 1) != 0, (levels & 2) != 0) == I2cDecoder::Event::Acknowledge;
        levels |= ninth_clock ? 2 : 0;
    }
    const Report report = run_dump(wires.vcd());
    CHECK(screen(report) + fired(report) == "|i2c-address");
    CHECK(screen(run_dump(wires.vcd(), {{"allow", "i2c-address"}})) == "Hello|");
}
