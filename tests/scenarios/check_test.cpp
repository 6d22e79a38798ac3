#include "scenarios/corner_check.hpp"
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

CheckResult check(std::string_view scenario, bool both_supplies = false) {
    return check_corners(parse(scenario), {both_supplies});
}

std::string found(const CheckResult& result) {
    Words names;
    for (const CheckResult::Finding& finding : result.findings)
        names.push_back(finding.diagnostic.rule->name);
    return join(names, " ");
}

} // namespace

TEST_CASE("A sound driver is clean on all 36 corners, or 72 with both supplies", "[scenarios]") {
    const CheckResult result =
        check_corners(load(source_file("scenarios/examples/ac-162b-by-hand.lcd")), {true});
    CHECK(result.corners.size() == 72);
    CHECK(found(result).empty());
    CHECK(result.margins.changes.empty());
    const CheckResult polling = check("init\npace poll\nprint \"Hi\"");
    CHECK(polling.corners.size() == 36);
    CHECK(polling.passed());
    CHECK(polling.margins.min_fosc == 0);
}

TEST_CASE("check finds the slowest oscillator, and the least change that passes", "[scenarios]") {
    const auto with_delay = [](const std::string& delay) {
        return "init\npace 98us\ncmd 0x01\nwait " + delay + "\nprint \"Hi\"";
    };
    const CheckResult result = check(with_delay("1900us")); // 2 ms from edge to edge
    CHECK_FALSE(result.passed());
    CHECK(result.margins.min_fosc == 206'550); // 270 kHz x 1.53 / 2
    for (const CornerResult& corner : result.corners)
        CHECK(corner.passed() == (corner.corner.fosc > 206'550));
    CHECK(found(result) == "write-while-busy");
    CHECK_THAT(result.margins.changes.at(0), Contains("180 µs longer after Clear") && Contains("test.lcd:5"));
    CHECK(check(with_delay("2080us")).passed());
    CHECK(run(with_delay("1900us"), {{"fosc", "206550Hz"}}).passed());
    CHECK_FALSE(run(with_delay("1900us"), {{"fosc", "206549Hz"}}).passed());
}

TEST_CASE("Each bus limit is held against the strictest chip and supply", "[scenarios]") {
    const CheckResult result = check("init\nstrobe 800ns\nprint \"Hi\"", true);
    CHECK(result.margins.bus.at(0).symbol == "tcycE");
    CHECK(result.margins.bus.at(0).margin() == 800_ns - 1200_ns);
    CHECK(result.margins.bus.at(1).margin() == 400_ns - 460_ns);
    for (const CornerResult& corner : result.corners)
        CHECK(corner.passed() == (corner.corner.vdd == 5 && corner.corner.chip->name != "st7066u"));
}

TEST_CASE("Needless waiting is what fixed delays exceed the slowest unit's need by", "[scenarios]") {
    // Ten gaps of 1 ms, where 43 µs x 270 / 190 would do.
    CHECK(check("init\npace 998us\nprint \"eleven long\"").margins.needless == (1_ms - 61'106_ns) * 10);
}

TEST_CASE("An initialisation that assumes a fresh chip is not restartable", "[scenarios]") {
    const CheckResult samsung =
        check("wait 50ms\nstrobe 200us\npace 5ms\nnibble 2\ncmd 0x28 0x0C 0x01 0x06\nprint \"Hello\"");
    CHECK(found(samsung) == "init-not-restartable");
    CHECK(samsung.passed());
    CHECK(samsung.corners[0].is_clean());
    CHECK(found(check("wait 50ms\nstrobe 200us\npace 5ms\nnibble 3 3 3 2\ncmd 0x28 0x0C 0x01 0x06\nprint "
                      "\"Hello\""))
              .empty());
    CHECK(found(check("bus 8\nwait 50ms\ncmd 0x38 0x0C 0x01\nprint \"Hello\"")).empty());
}
