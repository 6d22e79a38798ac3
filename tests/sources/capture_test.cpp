#include "sources/capture/csv_layout.hpp"
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

#include <fmt/core.h>

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

constexpr PinMask six_wires = pin::db_high | pin::rs | pin::e;

/// On a grid of 1 µs, so that it can be sampled.
Recording hello() {
    return Recording::of(
        parse(
            "strobe 4us\nwait 1ms\npace 5ms\nnibble 3 3 3 2\ncmd 0x28 0x0C 0x01\npace 100us\nprint \"Hello\"",
            {{"ignore-timing", ""}}),
        six_wires);
}

std::string seconds(Time time) {
    return fmt::format("{:.9f}", time.seconds());
}

std::vector<std::uint64_t> each_microsecond(const Recording& recording) {
    std::vector<std::uint64_t> samples;
    for (const auto& [time, levels] : recording.rows) {
        samples.resize(time.ns / 1000, samples.empty() ? 0 : samples.back());
        samples.push_back(levels);
    }
    return samples;
}

Report replay(std::string_view contents, const Assignments& options = {}, const char* name = "capture.dat") {
    const Scratch scratch;
    return run(load(scratch.write(name, contents), options));
}

std::string result_of(std::string_view contents, const Assignments& options = {}) {
    const Report report = replay(contents, options);
    return screen(report) + fired(report);
}

/// A test bench with a 4-bit vector, whose data changes as E falls. `per_us` is the ticks in a microsecond.
std::string hdl_vcd(std::string_view timescale, double per_us, std::string_view vector) {
    std::string text = fmt::format(
        "$date today $end\n$timescale\n {}\n$end\n$scope module tb $end\n$var reg 1 0 rs $end\n$var wire 1 $ "
        "rsout $end\n"
        "$var wire 1 # lcd_e $end\n$var wire 4 [ {} $end\n$var real 64 r volts $end\n$scope module dut "
        "$end\n$var wire 1 # e $end\n"
        "$upscope $end\n$upscope $end\n$enddefinitions $end\n$dumpvars\nx#\nz$\nbx [\n10\nr0.5 r\n$end\n",
        timescale, vector);
    for (const auto& [time, levels] : hello().rows) {
        const auto ticks = static_cast<std::uint64_t>(static_cast<double>(time.ns) / 1000 * per_us);
        text +=
            fmt::format("#{0} b{1:b} [\n#{0}\n{2}$ {3}#\n", ticks, levels & 15, levels >> 4 & 1, levels >> 5);
    }
    return text;
}

} // namespace

TEST_CASE("VCD is read in each dialect", "[captures]") {
    CHECK(result_of(hello().vcd()) == "Hello|");
    CHECK(replay(hello().vcd()).time == hello().rows.back().first);
    CHECK(result_of(hdl_vcd("1 fs", 1e9, "d[3:0]")) == "Hello|");
    CHECK(result_of(hdl_vcd("62500ps", 16, "lcd_data [7:4]")) == "Hello|");
    CHECK(result_of(hdl_vcd("1us", 1, "db")) == "Hello|");
    CHECK(result_of(hdl_vcd("1us", 1, "q"), {{"pins", "RS=rsout,E=dut.e,DB=q"}}) == "Hello|");
    CHECK(result_of(as_utf16(replaced(hello().vcd(), "\n", "\r\n"), false)) == "Hello|");
    CHECK(result_of(hdl_vcd("1ns", 1, "db"), {{"ignore-timing", ""}}) == "Hello|");
    CHECK_FALSE(replay(hdl_vcd("1ns", 1, "db")).passed());
}

TEST_CASE("A mistake in a VCD is reported with its line", "[captures]") {
    const std::string good = hello().vcd();
    const std::string line = fmt::format("a.vcd:{}:", std::count(good.begin(), good.end(), '\n') + 1);
    for (const std::string& file : {good + "#1\n", replaced(good, "\n", "\r\n") + "#1\r\n"})
        CHECK_THAT(refusal([&] { replay(file, {}, "a.vcd"); }), Contains(line) && Contains("goes back"));
}

TEST_CASE("CSV is read in each dialect, and as spreadsheets save it", "[captures]") {
    const Recording r = hello();
    const std::string saleae = r.csv("Time [s]", ",", seconds);
    const std::string german = r.csv("Time [s]", ";", [](Time t) { return replaced(seconds(t), ".", ","); });
    std::string sampled = "; Channels (6/8): DB4, DB5, DB6, DB7, RS, E\n; Samplerate: 1 "
                          "MHz\nlogic,logic,logic,logic,logic,logic\n";
    for (const std::uint64_t v : each_microsecond(r))
        sampled +=
            fmt::format("{},{},{},{},{},{}\n", v & 1, v >> 1 & 1, v >> 2 & 1, v >> 3 & 1, v >> 4 & 1, v >> 5);
    std::string digilent =
        "#Digilent WaveForms Logic\n#Sample rate: 1e+06Hz\n\nTime (s)\tRS\tE\tBus\tDIO 9\n";
    for (const auto& [time, v] : r.rows)
        digilent += fmt::format("{:g}\t{}\t{}\t{}\tX\n", time.seconds(), v >> 4 & 1, v >> 5, v & 15);
    const std::vector<std::string> files{
        saleae,
        r.csv("Time [s],Remark", ",", [](Time t) { return seconds(t) + ",checked"; }),
        german,
        sampled,
        digilent,
        r.csv("Time[s]", ", ", [](Time t) { return fmt::format("{:.15f}", t.seconds() - 0.005 + 3e-15); }),
        r.csv("Time (us)", ",", [](Time t) { return std::to_string(t.ns / 1000); }),
        r.csv("Time [s]", ",", [](Time t) { return fmt::format("{:.6E}", t.seconds()); }),
        r.csv("Time [s]", ",", [](Time t) { return fmt::format("2026-01-30T14:06:09.{:09}+00:00", t.ns); }),
        r.csv("\"Time [s]\"", ",", [](Time t) { return "\"" + replaced(seconds(t), ".", ",") + "\""; }),
        "; CSV, generated by libsigrok4DSL\n; Sample rate: 1 MHz\n" + r.csv("Time(s)", ",", seconds),
        "\xEF\xBB\xBF" + replaced(saleae, "\n", "\r\n"),
        as_utf16(replaced(saleae, ",", "\t"), false),
        "Messung vom Montag;;;;;;\n;;;;;;\n" + replaced(german, "\n", ";;\n\n") + ";;;;;;\n",
    };
    for (const std::string& file : files) {
        CAPTURE(file.substr(0, 200));
        CHECK(result_of(file) == "Hello|");
    }
}

TEST_CASE("CSV that is ambiguous or damaged is refused with the cause", "[captures]") {
    const Recording r = hello();
    const auto refused = [](const std::string& file) { return refusal([&] { replay(file, {}, "a.csv"); }); };
    CHECK_THAT(refused(r.csv("Time [s]", ",", [](Time t) { return replaced(seconds(t), ".", ","); })),
               Contains("decimal commas"));
    CHECK_THAT(refused(r.csv("Time [s]", ",", [](Time t) { return fmt::format("{:.3f}", t.seconds()); })),
               Contains("rounded"));
    CHECK_THAT(refused(r.csv("Time [s]", ",", [](Time t) { return seconds(-t); })),
               Contains("a.csv:3") && Contains("goes back"));
    const auto first_spoilt = [&](Time t) { return t == r.rows[0].first ? "#VALUE!" : seconds(t); };
    CHECK_THAT(refused(r.csv("Time [s]", ",", first_spoilt)), Contains("a.csv:2") && Contains("not a time"));
    CHECK_THAT(refused("RS,E,D4,D5,D6,D7\n0,0,0,0,0,0\n"), Contains("--resolution"));
    CHECK_THAT(refused("name,price\napple,red\n"), Contains("no rows of samples"));
    CHECK_THAT(refused(""), Contains("empty"));
}

TEST_CASE("A sample period is recovered from times rounded to nanoseconds", "[captures]") {
    CHECK(common_period({313_ns, 500_ns, 1156_ns, 31_ns, 469_ns, 102'000_ns}) == 32_ns);
    CHECK(common_period({92_us, 104_us, 208_us}) == 4_us);
    CHECK(common_period({125_ns, 1_us, 250_ns}) == 125_ns);
}

TEST_CASE("A sigrok session is read in any unit size and chunking, even cut short", "[captures]") {
    const Scratch scratch;
    const std::size_t unit = GENERATE(1, 2, 4);
    std::string samples;
    for (const std::uint64_t levels : each_microsecond(hello()))
        samples += std::string(unit - 1, '\x55') + static_cast<char>(levels);
    samples += std::string(9000 * unit, samples.back());
    std::string metadata = fmt::format(
        "[device 1]\ncapturefile=logic-1\ntotal probes=32\nsamplerate=1 MHz\nunitsize={}\n", unit);
    for (std::size_t probe = 0; probe < 6; ++probe)
        metadata += fmt::format("probe{}={}\n", 8 * (unit - 1) + probe + 1, hello().names[probe]);
    Assignments entries{{"version", "2"}, {"metadata", metadata}};
    for (std::size_t at = 0; at < samples.size(); at += 4001)
        entries.push_back({fmt::format("logic-1-{}", at / 4001 + 1), samples.substr(at, 4001)});
    const std::string whole = contents_of(scratch.write_zip("a.sigrok", entries));
    CHECK(result_of(whole) == "Hello|");
    const Report cut = replay(whole.substr(0, whole.find("PK\x01\x02") - 5));
    CHECK(screen(cut) == "Hello|");
    CHECK_THAT(notes_of(cut), Contains("warning: the capture is cut short"));
    entries[1].value = replaced(metadata, "samplerate=1 MHz\n", "");
    CHECK(result_of(contents_of(scratch.write_zip("c.sr", entries)), {{"resolution", "1us"}}) == "Hello|");
    CHECK_THAT(refusal([&] {
                   load(scratch.write_zip("b.sr", {{"other", "x"}}));
               }),
               Contains("no sigrok session"));
}

TEST_CASE("A text capture that is cut short gives what it holds, with a warning", "[captures]") {
    for (const std::string& whole : {hello().vcd(), hello().csv("Time [s]", ",", seconds)}) {
        const std::size_t last_time = whole[0] == '$' ? whole.rfind("\n#") : whole.rfind("\n0.");
        const Report report = replay(whole.substr(0, last_time + 4));
        CHECK(screen(report) == "Hell|");
        CHECK(report.passed());
        CHECK_THAT(notes_of(report), Contains("cut short") && Contains("between the two nibbles"));
    }
}

TEST_CASE("A timing fault is reported only if it holds wherever the edges lay within a sample",
          "[captures]") {
    const std::string short_pulse =
        Recording::of(parse("init\nstrobe 400ns\nnibble 0x0\nwait 1us\nnibble 0xC"), six_wires).vcd();
    CHECK(fired(replay(short_pulse)) == "e-pulse-width");
    CHECK(fired(replay(short_pulse, {{"resolution", "29ns"}})) == "e-pulse-width");
    const Report coarse = replay(short_pulse, {{"resolution", "30ns"}});
    CHECK(fired(coarse).empty());
    CHECK_THAT(notes_of(coarse), Contains("too coarse to check tAH, tH"));
}

TEST_CASE("A capture's module was powered long before, unless --power-on says when", "[captures]") {
    CHECK(fired(replay(hello().vcd(), {{"power-on", "0s"}})) == "power-on-wait");
    CHECK(fired(replay(hello().vcd(), {{"power-on", "500us"}})) == "power-on-wait");
    CHECK(result_of(hello().vcd(), {{"power-on", "-29ms"}}) == "Hello|");
}

TEST_CASE("A capture that starts mid-stream has its width and phase inferred, and can be overridden",
          "[captures]") {
    const std::string text = "\ninit\nwait 1s\nprint \"Temperature 21\"\ngoto 0 1\nprint \"Humidity 63\"";
    const Recording narrow = Recording::of(parse(text), six_wires).from(1_s);
    const Report aligned = replay(narrow.vcd());
    CHECK(screen(aligned) + fired(aligned) == "Temperature 21|Humidity 63");
    CHECK_THAT(notes_of(aligned), Contains("--start 4bit"));
    const Report torn = replay(narrow.from(narrow.rows[3].first).vcd());
    CHECK(screen(torn) + fired(torn) == "emperature 21|Humidity 63");
    CHECK_THAT(notes_of(torn), Contains("--start half-byte"));
    CHECK(result_of(narrow.from(narrow.rows[3].first).shuffled(3).vcd()) == "emperature 21|Humidity 63");
    CHECK(result_of(Recording::of(parse("bus 8" + text), six_wires | pin::db).from(1_s).vcd()) ==
          "Temperature 21|Humidity 63");
    CHECK(screen(replay(narrow.vcd(), {{"start", "cold"}})) == "|");
}

TEST_CASE("A real chip's answers are compared with the model, and give its oscillator", "[captures]") {
    const std::string scenario =
        "init\npace poll\nclear\nprint \"abc\"\ngoto 1 0\nread data\ngoto 3 0\nprint \"d\"";
    const Report report = replay(
        Recording::of(parse(scenario, {{"fosc", "320kHz"}}), six_wires | pin::rw).from(50'001_us).vcd(),
        {{"start", "cold"}, {"fosc", "320kHz"}});
    CHECK(screen(report) == "abcd|");
    const std::string polled =
        Recording::of(
            parse("bus 8\nwait 50ms\npace poll\ncmd 0x38 0x0C 0x01\nprint \"abc\"\ngoto 1 0\nread data",
                  {{"fosc", "320kHz"}}),
            0x7FF)
            .vcd();
    const Report faster = replay(polled);
    CHECK(screen(faster) + fired(faster) == "abc|");
    CHECK_THAT(notes_of(faster), Contains("match the model") &&
                                     Matches("[^]*oscillator of 3(19|20).?. kHz to 320.?.? kHz[^]*"));
    Recording wrong = Recording::of(parse("bus 8\ninit\nprint \"abc\"\ngoto 1 0\nread data"), 0x7FF);
    wrong.rows[wrong.rows.size() - 2].second ^= 1;
    CHECK_THAT(notes_of(replay(wrong.vcd())), Contains("gave 0x63 where the model has 0x62"));
}

TEST_CASE("Our own VCD replays to the same result", "[captures]") {
    const Scratch scratch;
    std::vector<Script> scripts{
        parse("init\npins RW=1\nwait 1us\nrepeat 2 {\npins E=1\nwait 229ns\npins E=0\nwait 1us\n}"),
        parse("vdd 3.3V\npace 1ms\ncmd 0x28\ninit\nset vo 1V\nwait 1ms\npower off\nwait 1s\npower "
              "on\ninit\nprint \"on\"\npins E=z")};
    for (const std::string& path : files_in(source_file("scenarios/examples"), ".lcd"))
        scripts.push_back(load(path));
    for (const Script& script : scripts) {
        const Report original = save_vcd(script, scratch.path("out.vcd"));
        const Report again = run(load(scratch.path("out.vcd")));
        CAPTURE(script.path);
        CHECK(screen(again) + fired(again) == screen(original) + fired(original));
        CHECK(again.display.controller().registers() == original.display.controller().registers());
        CHECK(again.time.ns == original.time.ns);
        CHECK(again.transactions == original.transactions);
    }
}

TEST_CASE("A scenario can assert on a capture as it plays, and carry on after it", "[captures]") {
    const Scratch scratch;
    scratch.write("a.vcd", hello().vcd());
    CHECK(failure_of(
              run(load(scratch.write("a.lcd", "capture \"a.vcd\"\nexpect row 0 \"Hello\"\nexpect clean"))))
              .empty());
    CHECK(failure_of(
              run(load(scratch.write("b.lcd", "capture \"a.vcd\"\nwait 20ms\nexpect row 0 \"\"\nwait until "
                                              "ac 5 within 1s\nprint \"!\"\nexpect row 0 \"Hello!\""))))
              .empty());
}

TEST_CASE("Times with no unit take the one that gives an LCD's pace", "[captures]") {
    const Recording r = hello();
    const auto [text, unit] = GENERATE_REF(table<std::string, std::string>(
        {{r.csv("Time", ",", [](Time t) { return std::to_string(t.ns / 1000); }), "us"},
         {r.csv("Time", ",", [](Time t) { return std::to_string(t.ns); }), "ns"},
         {r.csv("Time", ",", [](Time t) { return fmt::format("{:.3f}", t.seconds() * 1e3); }), "ms"},
         {r.csv("Time", ",", seconds), "s"}}));
    const Report report = replay(text);
    CHECK(report.time == r.rows.back().first);
    CHECK_THAT(notes_of(report), Contains("--time-unit " + unit + " "));
    CHECK_THAT(notes_of(replay(text, {{"time-unit", unit}})), !Contains("--time-unit"));
}

TEST_CASE("Analysers' and FPGA tools' exports are read", "[captures]") {
    const Recording r = hello();
    const auto rows = [&](const auto& format) {
        std::string text;
        for (const auto& [time, levels] : r.rows)
            text += format(time, levels) + "\n";
        return text;
    };
    const auto each_sample = [&](auto format) {
        std::string text;
        for (const std::uint64_t levels : each_microsecond(r))
            text += format(levels) + "\n";
        return text;
    };
    const auto bits = [](std::uint64_t v) {
        return fmt::format("{},{},{},{},{},{}", v & 1, v >> 1 & 1, v >> 2 & 1, v >> 3 & 1, v >> 4 & 1,
                           v >> 5);
    };
    const std::string in_ms =
        r.csv("Time", ",", [](Time t) { return fmt::format("{:.3f}", t.seconds() * 1e3); });
    const std::string sigrok = "; Channels (6/8): DB4, DB5, DB6, DB7, RS, E\n; Samplerate: 1 MHz\n";
    std::string idle;
    for (int row = -4000; row < 0; ++row)
        idle += fmt::format("{}e-6,0,0,0\n", row);
    const std::vector<std::string> files{
        replaced(in_ms, "RS,E\n", "RS,E\n[ms],,,,,,\n"),
        "Time[s], Data[Hex]\n" +
            rows([](Time t, std::uint64_t v) { return fmt::format("{}, {:X}", seconds(t), v); }),
        "Time (s),RS,E,Nibble\n" + idle + rows([](Time t, std::uint64_t v) {
            return fmt::format("{},{},{},{}", seconds(t), v >> 4 & 1, v >> 5, v & 15);
        }),
        sigrok + "logic,logic,logic,logic,logic,logic,Trigger\n" +
            each_sample([&](std::uint64_t v) { return bits(v) + ",0"; }),
        sigrok + each_sample([&](std::uint64_t v) { return bits(v) + ",0"; })};
    for (const std::string& file : files) {
        CAPTURE(file.substr(0, 200));
        CHECK(result_of(file) == "Hello|");
        CHECK_THAT(notes_of(replay(file)), !Contains("--time-unit"));
    }
    CHECK_THAT(replay(files[3]).pins, StartsWith("RS=RS,E=E,D4=DB4"));

    const std::string ila =
        "Sample in Buffer,Sample in Window,TRIGGER,top_i/lcd_0/rs,top_i/lcd_0/en,top_i/lcd_0/db[11:8]\nRadix "
        "- UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,HEX\n" +
        each_sample([sample = 0](std::uint64_t v) mutable {
            return fmt::format("{0},{0},0,{1},{2},{3:x}", sample++, v >> 4 & 1, v >> 5, v & 15);
        });
    CHECK(result_of(ila, {{"resolution", "1us"}, {"pins", "E=en"}}) == "Hello|");
    CHECK_THAT(notes_of(replay(ila)), Contains("db[8]") && Contains("names)") &&
                                          Contains("--ignore-timing (the file has no sample rate"));
    CHECK_THAT(refusal([] {
                   replay("name,type,start_time,duration,ack\n\"I2C\",\"start\",0.1,2e-08,\n", {}, "a.csv");
               }),
               Contains("decoded bytes"));
}

TEST_CASE("Vectors need not begin at bit 0, nor times be whole", "[captures]") {
    CHECK(result_of(hdl_vcd("1us", 1, "sf_d [11:8]")) == "Hello|");
    CHECK(result_of(hdl_vcd("1us", 1, "db [4:1]")) == "Hello|");
    std::string halved = "$timescale 10us $end" + hello().vcd().substr(19);
    for (const auto& [time, levels] : hello().rows)
        halved =
            replaced(halved, fmt::format("#{}\n", time.ns), fmt::format("#{:.1f}\n", time.seconds() * 1e5));
    CHECK(result_of(halved) == "Hello|");
    CHECK(replay(halved).time == hello().rows.back().first);
}
