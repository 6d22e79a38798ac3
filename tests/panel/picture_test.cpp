// Measures rendered pictures against the sheets.
#include "core/scan.hpp"
#include "diagnosis/timeline.hpp"
#include "panel/renderer/renderer.hpp"
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

#include <fmt/core.h>

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

constexpr std::string_view one_block = "init\ngoto 3 0\ndata 0xFF\n";

struct Photo {
    Display display;
    Renderer renderer;

    Photo(const Report& report, double scale)
        : display(report.display), renderer(display.hardware().module, {Framing::Glass, scale}) {
        renderer.draw(display.settled_activations(report.time), display.lit_conditions());
    }
    Photo(const char* part, const Assignments& options = {}, std::string_view scenario = one_block,
          double scale = 10)
        : Photo(run(fmt::format("module {}\n{}", part, scenario), options), scale) {}

    double at(int x, int y) const { return to_linear(renderer.image().at(x, y)).luminance(); }
    /// At the centre of a dot in the middle of a cell.
    double cell(int column, int row = 0) const {
        const Vec centre =
            (display.module().dot_area(5 * column + 2, 8 * row + 4).centre() - renderer.canvas().origin) *
            renderer.canvas().px_per_mm;
        return at(static_cast<int>(centre.x), static_cast<int>(centre.y));
    }
    double contrast() const {
        return display.module().variant.negative() ? cell(3) / cell(4) : cell(4) / cell(3);
    }
};

/// The 10-90 % time of cell 3, after `change`.
double response_ms(const char* part, std::string_view before, std::string_view change,
                   const Assignments& options = {}) {
    const Report report = run(parse(fmt::format("module {}\n{}wait 20s\n{}", part, before, change), options),
                              {.with_glass = true});
    Photo photo(report, 6);
    const double last = photo.cell(3);
    const auto after = [&](Time time) {
        photo.renderer.draw(report.display.activations(report.time + time), report.display.lit_conditions());
        return photo.cell(3);
    };
    const double first = after({});
    const auto reaches = [&](double part_of_way) {
        Time time;
        while (time < 10_s && (after(time) - first) / (last - first) < part_of_way)
            time += 1_ms;
        return time.seconds() * 1000;
    };
    return reaches(0.9) - reaches(0.1);
}

} // namespace

TEST_CASE("Dots have the sheet's size and pitch in the picture", "[panel]") {
    struct Sheet {
        const char* part;
        Vec dot;
        Vec pitch;
    };
    for (const Sheet& sheet :
         {Sheet{"AC-082A", {0.545, 0.645}, {0.60, 0.70}}, Sheet{"AC-161A", {0.55, 0.75}, {0.63, 0.83}},
          Sheet{"AC-162B", {0.55, 0.65}, {0.60, 0.70}}, Sheet{"AC-202B", {1.12, 1.12}, {1.22, 1.22}}}) {
        const double scale = 24 / sheet.pitch.x;
        const Photo photo(sheet.part, {{"ambient", "dark"}}, one_block, scale);
        const double half_way = (photo.cell(3) + photo.cell(4)) / 2;
        const Vec through =
            (photo.display.module().dot_area(17, 4).centre() - photo.renderer.canvas().origin) * scale;
        for (const bool down : {false, true}) {
            const auto value = [&](int at) {
                return down ? photo.at(static_cast<int>(through.x), at)
                            : photo.at(at, static_cast<int>(through.y));
            };
            std::vector<double> edges;
            for (int at = 16; at + 16 < (down ? photo.renderer.image().height : photo.renderer.image().width);
                 ++at) {
                if ((value(at) < half_way) != (value(at + 1) < half_way))
                    edges.push_back((at + (half_way - value(at)) / (value(at + 1) - value(at))) / scale);
            }
            CAPTURE(sheet.part, down);
            REQUIRE(edges.size() == (down ? 16 : 10));
            CHECK(edges[3] - edges[2] == Approx(down ? sheet.dot.y : sheet.dot.x).margin(0.01));
            CHECK((edges[8] - edges[0]) / 4 == Approx(down ? sheet.pitch.y : sheet.pitch.x).margin(0.003));
        }
    }
}

TEST_CASE("Head on, at the typical drive, the picture has the sheet's contrast", "[panel]") {
    for (const char* part : {"AC-162BYILY", "AC-162BGA", "AC-162BGJEB", "AC-162BSTQW", "AC-162BSULY",
                             "AC-162BYIQY", "AC-082AYB", "AC-202BGIEW", "16x1", "40x4"}) {
        CAPTURE(part);
        CHECK(Photo(part).contrast() == Approx(5).epsilon(0.1));
    }
    CHECK(Photo("AC-162BNA").contrast() == Approx(3).epsilon(0.1));
    CHECK(Photo("AC-161ANILY").contrast() == Approx(3).epsilon(0.1));
}

TEST_CASE("Contrast falls to 2, or 1.4 for TN, at the sheet's viewing angles", "[panel]") {
    for (const char* angle : {"40", "-35", "0,35", "0,-35"}) {
        CAPTURE(angle);
        CHECK(Photo("AC-162BYILY", {{"angle", angle}}).contrast() == Approx(2).epsilon(0.1));
        CHECK(Photo("AC-162BSTQW", {{"angle", angle}}).contrast() == Approx(2).epsilon(0.1));
    }
    for (const char* angle : {"35", "-10", "0,30", "0,-30"})
        CHECK(Photo("AC-162BNILY", {{"angle", angle}}).contrast() == Approx(1.4).epsilon(0.1));
    CHECK(Photo("AC-162BNJLY", {{"angle", "-35"}}).contrast() == Approx(1.4).epsilon(0.1));
    CHECK(Photo("AC-162BNJLY", {{"angle", "10"}}).contrast() == Approx(1.4).epsilon(0.1));
}

TEST_CASE(
    "Too little drive fades the text, too much darkens every cell, and the need follows the temperature",
    "[panel]") {
    const Photo typical("AC-162B");
    CHECK(Photo("AC-162B", {{"vo", "1.2V"}}).cell(3) > 0.8 * typical.cell(4));
    CHECK(Photo("AC-162B", {{"vo", "-1.5V"}}).cell(4) < 0.4 * typical.cell(4));
    CHECK(Photo("AC-082AYILY-H", {{"vo", "0.8V"}, {"temperature", "70C"}}).contrast() ==
          Approx(5).epsilon(0.1));
    CHECK(Photo("AC-082AYILY-H", {{"vo", "0.8V"}, {"temperature", "-20C"}}).contrast() < 3);
}

TEST_CASE("Dots turn with the sheet's rise and fall times, and more slowly in the cold", "[panel]") {
    for (const auto& [part, rise, fall] : {std::tuple{"AC-162BYILY", 200, 200},
                                           {"AC-082AGA", 80, 150},
                                           {"AC-162BNA", 150, 150},
                                           {"AC-161ASTEW", 80, 150}}) {
        CAPTURE(part);
        CHECK(response_ms(part, "init\ngoto 3 0\n", "data 0xFF") == Approx(rise).epsilon(0.1));
        CHECK(response_ms(part, one_block, "clear") == Approx(fall).epsilon(0.1));
    }
    CHECK(response_ms("AC-162B", one_block, "clear", {{"temperature", "0C"}}) > 400);
}

TEST_CASE("An uninitialised two-line module shows a row of blocks, and clearing in a loop washes out",
          "[panel]") {
    const Photo blocks("AC-162B", {}, "wait 1s");
    CHECK(blocks.cell(5, 0) < 0.6 * blocks.cell(5, 1));
    const Report report =
        run(parse("init\nrepeat 400 {\nclear\ngoto 3 0\ndata 0xFF\nwait 1700us\n}"), {.with_glass = true});
    Photo washed(report, 10);
    washed.renderer.draw(report.display.activations(report.time), report.display.lit_conditions());
    CHECK(washed.contrast() > 1.3);
    CHECK(washed.contrast() < 2.5);
}

TEST_CASE("Light decides what can be read", "[panel]") {
    CHECK(Photo("AC-162BSTQW", {{"backlight", "off"}}).contrast() < 1.3);
    CHECK(Photo("AC-162BYILY", {{"backlight", "off"}}).contrast() == Approx(5).epsilon(0.1));
    CHECK(Photo("AC-162BYA", {{"ambient", "dark"}}).cell(4) < 0.001);
    CHECK(Photo("AC-162BYILY", {{"backlight", "20%"}}).cell(4) < Photo("AC-162BYILY").cell(4));
    const Photo edge("AC-162BYIQY", {{"ambient", "dark"}});
    const Photo foil("AC-162BYIEB", {{"ambient", "dark"}});
    CHECK(edge.cell(15) > 1.15 * edge.cell(0));
    CHECK(foil.cell(15) == Approx(foil.cell(0)).epsilon(0.08));
}

TEST_CASE("The light from the dots is the same at any scale", "[panel]") {
    const auto mean = [](double scale) {
        const Photo photo("AC-162BYIEW", {{"ambient", "dark"}}, "init\nrepeat 80 { data 0xFF }", scale);
        const PixelBox box = photo.renderer.canvas().touching(photo.display.module().active_area().grown(1));
        const double clear = Photo("AC-162BYIEW", {{"ambient", "dark"}}, "set vo 5V", scale).cell(8);
        double blocked = 0;
        for (int index = 0; index < box.width() * box.height(); ++index)
            blocked += clear - photo.at(box.left + index % box.width(), box.top + index / box.width());
        return blocked / clear / scale / scale;
    };
    // 1280 dots of 0.55 x 0.65 mm, each passing a fifth of the 95 % that an unlit dot does.
    for (const double scale : {1.3, 2.0, 3.7, 6.1})
        CHECK(mean(scale) == Approx(1280 * 0.55 * 0.65 * 0.81).epsilon(0.07));
}

TEST_CASE("The glass matches a crystal that is stepped on every clock", "[panel]") {
    Timeline timeline;
    const Report report = run(parse("init\ncmd 0x0F\nrepeat 30 {\nprint \"Ag\"\nwait 7ms\ncmd 0x18\nwait "
                                    "3ms\ncmd 0x1C\n}\ncmd 0x85\nwait 3s"),
                              {.with_glass = true, .observers = {&timeline}});
    const Optics optics(report.display.module(), report.display.conditions());
    const std::array<double, 2> left{std::exp(-1.0 / nominal_fosc / optics.fall_constant()),
                                     std::exp(-1.0 / nominal_fosc / optics.rise_constant())};
    const Activations expected = report.display.activations(report.time);
    for (const auto& [x, y] : {std::pair{2, 0}, {6, 3}, {27, 2}, {27, 7}, {12, 11}}) {
        Display display = timeline.state_at({});
        double activation = 0;
        bool lit = false;
        std::size_t next = 0;
        for (std::int64_t clock = 1; span_of(clock, nominal_fosc) <= report.time; ++clock) {
            for (; next < timeline.changes().size() &&
                   timeline.changes()[next].time < span_of(clock, nominal_fosc);
                 ++next) {
                display.set_pins(timeline.changes()[next].time, timeline.changes()[next].pins);
            }
            const Controller& chip = display.controller();
            const Duty duty = duty_of(chip.registers());
            if ((clock - chip.scan_origin()) % duty.clocks_per_common == 0 &&
                selected_common(chip, clock) == y) {
                lit = (driven_dots(chip.registers(), *display.hardware().rom, y, x / 5, blink_fills(clock)) >>
                           (4 - x % 5) &
                       1) != 0;
            }
            const double target = optics.settled_activation(y < duty.commons ? rms_fraction(duty.commons, lit)
                                                                             : unused_common_rms);
            activation = target + (activation - target) * left[target > activation ? 1 : 0];
            if (clock == nominal_fosc / 4)
                CHECK(timeline.state_at(250_ms).activations(250_ms)[y * 80 + x] ==
                      Approx(activation).margin(0.002));
        }
        CHECK(expected[y * 80 + x] == Approx(activation).margin(0.002));
    }
}
