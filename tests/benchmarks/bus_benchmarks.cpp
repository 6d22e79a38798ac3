#include "scenarios/corner_check.hpp"
#include "support/tool.hpp"
#include "tests/benchmarks/benchmarks.hpp"
#include "tests/helpers.hpp"

#include <fmt/core.h>

namespace lcdsim::benchmark {
namespace {

void drive_bench(const Hardware& hardware, std::size_t bytes) {
    Bench bench(hardware, {}, false);
    bench.set_power({}, true);
    Time now = 50_ms;
    const auto nibble = [&](unsigned rs, unsigned value) {
        for (const unsigned enable : {0U, unsigned{pin::e}, 0U}) {
            bench.set_pins({now += 1_us}, Pins{}.with(pin::address | pin::e | pin::db_high,
                                                      (value & 15) << 4 | rs << 8 | enable));
        }
    };
    for (const unsigned step : initialisation) {
        nibble(0, step);
        now += 5_ms;
    }
    for (std::size_t index = 0; index < bytes; ++index) {
        const unsigned byte = traffic_byte(index);
        nibble(byte >> 8, byte >> 4);
        nibble(byte >> 8, byte);
        now += 62_us;
    }
    if (bench.transactions() != bytes + 7 || !bench.findings().all().empty())
        throw std::runtime_error("the traffic was not clean");
}

} // namespace

void bus() {
    const Hardware hardware = Setup().hardware();
    for (const std::size_t bytes : {200'000, 2'000'000}) {
        const std::vector<double> times =
            race(7, {[&] { drive_bench(hardware, bytes); }, [&] { simavr_hd44780(bytes); }});
        const auto count = static_cast<double>(bytes);
        report(fmt::format("Pin-level 4-bit traffic, per byte of {}", bytes), times[0] / count,
               "simavr's hd44780", times[1] / count, true);
    }
}

void firmware() {
    for (const auto& [name, pins] : {std::pair{"four_bit", "RS=PB4,E=PB3,D4=PD5,D5=PD4,D6=PD3,D7=PD2"},
                                     {"never_waits", "RS=PB4,E=PB3,D4=PD5,D5=PD4,D6=PD3,D7=PD2"}}) {
        const std::string elf = fmt::format(BINARY_DIR "/tests/firmware/{}.elf", name);
        for (const int seconds : {1, 10}) {
            const Assignments options{
                {"pins", pins}, {"start-delay", "0s"}, {"until", fmt::format("{}s", seconds)}};
            const std::vector<double> times = race(3, {[&] { test::run(test::load(elf, options)); },
                                                       [&] { bare_simavr(elf, 16'000'000ULL * seconds); }});
            report(fmt::format("{} s of {}.elf at 16 MHz", seconds, name), times[0], "bare simavr", times[1],
                   true);
        }
    }
}

void firmware_costs() {
    const auto image = [](const char* name) {
        return fmt::format(BINARY_DIR "/tests/firmware/{}.elf", name);
    };
    const Assignments unknown{{"module", "16x2"}, {"until", "10s"}};
    Assignments known = unknown;
    known.insert(known.end(), {{"pins", "RS=PB4,E=PB3,D4=PD5,D5=PD4,D6=PD3,D7=PD2"}, {"mcu", "atmega328p"}});
    const auto running = [](const std::string& path, const Assignments& options) {
        return [path, options] { test::run(test::load(path, options)); };
    };
    const auto checking = [&](const std::string& path) {
        return [path, known] { check_corners(test::load(path, known), {}); };
    };

    const std::vector<double> times =
        race(3, {running(image("never_waits"), known), running(image("four_bit"), known),
                 checking(image("never_waits")), checking(image("four_bit")),
                 running(BINARY_DIR "/tests/firmware/never_waits.hex", unknown),
                 running(BINARY_DIR "/tests/firmware/four_bit.hex", unknown)});
    report("10 s of four_bit.elf, which mostly waits", times[1], "never_waits.elf", times[0], true);
    for (const std::size_t index : {0, 1}) {
        const char* const name = index == 0 ? "never_waits" : "four_bit";
        report(fmt::format("`check` of {}.elf", name), times[2 + index], "its run", times[index], false);
        report(fmt::format("{}.hex, finding the MCU and pins", name), times[4 + index], "with both given",
               times[index], false);
    }
    if (!is_installed("arduino-builder") && !is_installed("arduino-cli"))
        return;
    const test::Scratch scratch;
    const Script sketch =
        test::load(scratch.write("blink.ino", "void setup() {}\nvoid loop() { delay(500); }\n"), known);
    report("10 s of a sketch in `delay`", race(3, {[&] { test::run(sketch); }})[0], "never_waits.elf",
           times[0], true);
}

void idle_time() {
    const auto idling = [](const char* time) {
        return [script = test::parse(fmt::format("init\ncmd 0x0F\nwait {}", time))] {
            const Report report = test::run(script, {.with_glass = true});
            report.display.activations(report.time);
        };
    };
    const std::vector<double> times = race(301, {idling("1s"), idling("1h"), idling("10h")});
    report("An idle hour, cursor blinking, with the glass", times[1], "a second", times[0], false);
    report("Ten such hours", times[2], "a second", times[0], false);
}

} // namespace lcdsim::benchmark
