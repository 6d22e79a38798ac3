#include "tests/benchmarks/benchmarks.hpp"
#include "tests/helpers.hpp"

#include <filesystem>
#include <fmt/core.h>
#include <fstream>

namespace lcdsim::benchmark {
namespace {

constexpr const char* program = BINARY_DIR "/lcdsim";

/// Written as it goes, so that this process stays small.
std::string write_vcd(const test::Scratch& scratch, std::size_t bytes, bool nanoseconds) {
    std::string path = scratch.path(nanoseconds ? "ns.vcd" : "us.vcd");
    std::ofstream file(path);
    file << "$timescale 1 " << (nanoseconds ? "ns" : "us") << " $end\n$scope module lcd $end\n";
    for (const char* variable : {"a D4", "b D5", "c D6", "d D7", "e RS", "f E"})
        file << "$var wire 1 " << variable << " $end\n";
    file << "$upscope $end\n$enddefinitions $end\n#0\n0a\n0b\n0c\n0d\n0e\n0f\n";
    std::uint64_t now = 0;
    unsigned last = 0;
    const auto nibble = [&](unsigned rs, unsigned value) {
        for (const unsigned enable : {0, 32, 0}) {
            const unsigned pins = (value & 15) | rs << 4 | enable;
            now += 2;
            if (pins != last)
                file << '#' << now << (nanoseconds ? "000\n" : "\n");
            for (unsigned bit = 0; bit < 6; ++bit) {
                if (((pins ^ last) >> bit & 1) != 0)
                    file << (pins >> bit & 1) << static_cast<char>('a' + bit) << '\n';
            }
            last = pins;
        }
    };
    for (const unsigned step : initialisation) {
        nibble(0, step);
        now += 5000;
    }
    for (std::size_t index = 0; index < bytes; ++index, now += 62) {
        nibble(traffic_byte(index) >> 8, traffic_byte(index) >> 4);
        nibble(traffic_byte(index) >> 8, traffic_byte(index));
    }
    return path;
}

} // namespace

void captures() {
    const test::Scratch scratch;
    for (const std::size_t bytes : {50'000, 500'000}) {
        const std::string coarse = write_vcd(scratch, bytes, false);
        const std::string fine = write_vcd(scratch, bytes, true);
        const Work sigrok = [&] {
            spawn({"sigrok-cli", "-I", "vcd", "-i", coarse, "-P",
                   "parallel:clk=E:d0=D4:d1=D5:d2=D6:d3=D7:d4=RS:clock_edge=falling"},
                  true);
        };
        const double theirs = race(3, {sigrok})[0];
        const std::vector<double> ours = race(15, {[&] {
                                                       spawn({program, "run", coarse});
                                                   },
                                                   [&] {
                                                       spawn({program, "run", fine});
                                                   }});
        report(fmt::format("A VCD of {} bytes of traffic at 1 µs, whole process", bytes), ours[0],
               "sigrok-cli", theirs, true);
        report("The same at 1 ns", ours[1], "sigrok-cli at 1 µs", theirs, true);
        report("Its peak memory", fmt::format("{:.1f} MiB", spawn({program, "run", fine})));
    }
    const std::string huge = write_vcd(scratch, 10'000'000, true);
    double memory = 0;
    const double time = race(1, {[&] { memory = spawn({program, "run", huge}); }})[0];
    report(fmt::format("A VCD of {:.2f} GB", static_cast<double>(std::filesystem::file_size(huge)) / 1e9),
           fmt::format("{}, {:.1f} MiB", as_time(time), memory));
}

void search() {
    const test::Scratch scratch;
    const auto compare = [&](const char* work, const test::Recording& board, const test::Recording& named) {
        const std::string unnamed_path = scratch.write("unnamed.vcd", board.vcd());
        const std::string named_path = scratch.write("named.vcd", named.vcd());
        const std::vector<double> times = race(21, {[&] {
                                                        spawn({program, "run", unnamed_path}, true);
                                                    },
                                                    [&] {
                                                        spawn({program, "run", named_path});
                                                    }});
        report(work, times[0], "its pins named", times[1], false);
    };
    for (const int width : {4, 8}) {
        const test::Recording named = test::Recording::of(
            test::parse(
                fmt::format("bus {}\ninit\nrepeat 20 {{\ngoto 0 0\nprint \"Pump 2 running\"\n}}", width)),
            (width == 4 ? pin::db_high : pin::db) | pin::address | pin::e);
        compare(width == 4 ? "A capture of 4 bits, unnamed and shuffled" : "The same of 8 bits",
                named.shuffled(1), named);
    }
}

void start_up() {
    const test::Scratch scratch;
    for (const int repeats : {1, 10}) {
        const std::string path = scratch.write(
            "a.lcd", test::replaced(std::string(repeats, 'x'), "x",
                                    "init\nprint \"Hello, world\"\nexpect row 0 \"Hello, world\"\n"));
        const std::vector<double> times = race(301, {[&] {
                                                         spawn({program, "run", path});
                                                     },
                                                     [] { spawn({"/bin/true"}); }});
        report(fmt::format("`lcdsim run` on {} lines", 3 * repeats), times[0], "`true`", times[1], false);
    }
}

} // namespace lcdsim::benchmark
