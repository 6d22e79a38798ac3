#include "panel/optics/screen.hpp"
#include "scenarios/corner_check.hpp"
#include "sources/capture/reader.hpp"
#include "sources/wiring/pin_names.hpp"
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <numeric>
#include <random>

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

std::vector<std::string> hex_rows(const Display& display) {
    std::vector<std::string> rows(display.module().layout.rows());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (const std::uint8_t code : row_codes(display, static_cast<int>(row)))
            rows[row] += fmt::format("{}{:02x}", rows[row].empty() ? "" : " ", code);
    }
    return rows;
}

Recording read_recording(const std::string& path, Time& resolution) {
    const auto file = open_capture(path);
    // Of a simulation, the test bench's own signals: what an analyser could have been clipped to.
    std::vector<int> all(std::count_if(file->signals.begin(), file->signals.end(),
                                       [](const std::string& name) { return !name.starts_with("tb.dut."); }));
    std::iota(all.begin(), all.end(), 0);
    const auto reader = file->stream(all);
    resolution = file->resolution;
    Recording recording{{file->signals.begin(), file->signals.begin() + std::ssize(all)}, {}};
    for (std::vector<Sample> batch; reader->read(batch);) {
        for (const Sample& sample : batch)
            recording.rows.emplace_back(sample.time + 1_s, sample.level & sample.driven);
    }
    return recording;
}

} // namespace

TEST_CASE("Real captures replay to their screens, also with their channels shuffled and unnamed",
          "[.][shared]") {
    const Scratch scratch;
    for (const nlohmann::json& expected :
         nlohmann::json::parse(contents_of(shared("captures/expected.json")))) {
        const std::string name = expected["file"];
        const std::string path = shared("captures/" + name);
        const Assignment module{"module", expected["args"].get<std::string>().substr(9)};
        CAPTURE(name);
        const CheckResult result = check_corners(load(path, {module}), {});
        CHECK(hex_rows(result.nominal.display) == expected["codes"].get<std::vector<std::string>>());
        CHECK(result.nominal.display.controller().registers().ac == expected["ac"].get<int>());
        CHECK(static_cast<double>(result.margins.min_fosc) / 1000 ==
              Approx(expected["min_fosc_khz"].get<double>()).margin(0.5));
        // One sets address 0x28, and one prints every code with three glyphs undefined.
        CHECK(fired(result.nominal) == (name == "sigrok-reset-init-hello.sr" ? "invalid-address"
                                        : name == "sigrok-font.sr"           ? "undefined-glyph"
                                                                             : ""));

        Time resolution;
        const Recording recording = read_recording(path, resolution);
        for (unsigned seed = 0; seed < 3; ++seed) {
            const Report blind = run(load(scratch.write("a.vcd", recording.shuffled(seed).vcd()),
                                          {module, {"resolution", fmt::format("{}ns", resolution.ns)}}));
            CHECK(hex_rows(blind.display) == hex_rows(result.nominal.display));
            CHECK_THAT(failure_of(blind), Equals(""));
        }
    }
}

TEST_CASE("Captures of other things are parsed, then refused with their signals", "[.][shared]") {
    for (const auto& [name, signal] : {std::pair{"chronovu.vcd", "Channel_7"},
                                       {"modelsim.vcd", "clk_out"},
                                       {"saleae1.csv", "Channel 7"},
                                       {"saleae2-iso8601.csv", "SER, CLK, RCK"},
                                       {"verilator.vcd", "lcd_reset"}}) {
        const std::string path = shared(std::string("captures/formats/") + name);
        CHECK_THAT(refusal([&] { load(path); }), Contains("no LCD bus") && Contains(signal));
    }
}

TEST_CASE("Pins are found by their usual names", "[captures]") {
    const auto found = [](const std::vector<std::string>& names) {
        return wirings_by_name(read_names(names), {})[0].describe(names);
    };
    CHECK(found({"LCD_RS", "R/W", "Enable", "DB4", "DB5", "DB6", "DB7"}) ==
          "RS=LCD_RS,RW=R/W,E=Enable,D4=DB4,D5=DB5,D6=DB6,D7=DB7");
    CHECK(found({"LCDData0", "LCDData1", "LCDData2", "LCDData3", "LCDRS", "LCDE"}) ==
          "RS=LCDRS,E=LCDE,D4=LCDData0,D5=LCDData1,D6=LCDData2,D7=LCDData3");
    CHECK(found({"tb.rs", "tb.rsout", "tb.o_lcd_en", "tb.en"}) == "RS=tb.rsout,E=tb.o_lcd_en");
    CHECK(found({"E1", "E2", "i2c_scl", "SDA"}) == "E=E1,E2=E2,SCL=i2c_scl,SDA=SDA");
    CHECK(found({"RS", "E", "D2", "D3", "D4", "D5", "D6", "D7"}) == "RS=RS,E=E");
}

TEST_CASE("Pins are found by behaviour among clocks and noise, in any order", "[captures]") {
    const Scratch scratch;
    const unsigned seed = GENERATE(range(0U, 8U));
    const bool wide = seed % 2 == 1;
    const bool polls = seed % 4 >= 2;
    const std::string scenario =
        fmt::format("bus {}\ninit\npace {}\nclear\nprint \"Pump 2 running\"\ngoto 0 1\nprint \"Level 72%\"",
                    wide ? 8 : 4, polls ? "poll" : "70us\nwait 1ms\npace ready");
    Recording recording =
        Recording::of(parse(scenario), (wide ? pin::db : pin::db_high) | pin::address | pin::e);
    std::mt19937 random(seed);
    for (std::size_t row = 0; row < recording.rows.size(); ++row)
        recording.rows[row].second |= (row % 2 | (random() % 2) << 1) << recording.names.size();
    recording.names.resize(recording.names.size() + 3);
    const Report report = run(load(scratch.write("a.vcd", recording.shuffled(seed).vcd())));

    CAPTURE(seed);
    CHECK(screen(report) + fired(report) == "Pump 2 running|Level 72%");
    CHECK(screen(run(load(scratch.path("a.vcd"), {{"pins", report.pins}}))) == screen(report));
}

TEST_CASE("Both enables of a 40x4 are found", "[captures]") {
    const Scratch scratch;
    const Script script = parse("module 40x4\ninit\nprint \"upper half\"\ngoto 0 2\nprint \"lower half\"");
    const std::string path = scratch.write(
        "a.vcd", Recording::of(script, pin::db_high | pin::rs | pin::enables).shuffled(5).vcd());
    CHECK(screen(run(load(path, {{"module", "40x4"}}))) == "upper half||lower half|");
}

TEST_CASE("Noise is never taken for an LCD", "[captures]") {
    const Scratch scratch;
    const unsigned seed = GENERATE(range(0U, 12U));
    std::mt19937 random(seed);
    Recording noise{std::vector<std::string>(6 + seed % 5), {}};
    for (std::uint64_t row = 0; row < 40U << seed % 6; ++row)
        noise.rows.emplace_back(100_us * static_cast<std::int64_t>(row), seed < 3 ? row : random());
    CAPTURE(seed);
    CHECK_THAT(refusal([&] { load(scratch.write("a.vcd", noise.shuffled(seed).vcd())); }),
               Contains("Channel 5"));
}

TEST_CASE("A mistake in --pins is refused with the signals", "[captures]") {
    const Scratch scratch;
    const std::string path =
        scratch.write("a.vcd", Recording::of(parse("init"), pin::db_high | pin::rs | pin::e).vcd());
    const auto refused = [&](const char* pins) { return refusal([&] { load(path, {{"pins", pins}}); }); };
    CHECK_THAT(refused("RS=nope"), Contains("no signal 'nope'") && Contains("DB4, DB5"));
    CHECK_THAT(refused("RS=E,E=E"), Contains("two pins"));
    CHECK_THAT(refused("DB=RS"), Contains("vector"));
    CHECK_THAT(refused("RS"), Contains("PIN=SIGNAL"));
}
