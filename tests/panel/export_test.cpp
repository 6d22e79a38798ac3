#include "frontend/reports/gif_recorder.hpp"
#include "panel/pictures/png_file.hpp"
#include "panel/pictures/svg_file.hpp"
#include "support/path.hpp"
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

#include <gif_lib.h>

using namespace lcdsim;
using namespace lcdsim::test;

TEST_CASE("A picture at a scale is exactly the outline or the viewing area, with the holes open", "[panel]") {
    const Report report = run("init");
    const Activations dots = report.display.settled_activations(report.time);
    const Image module = render(report.display, dots, {Framing::Module, 10});
    CHECK(std::pair{module.width, module.height} == std::pair{800, 360});
    CHECK(module.at(25, 25).a == 0);
    CHECK(module.at(400, 180).a == 255);
    const Image glass = render(report.display, dots, {Framing::Glass, 10});
    CHECK(std::pair{glass.width, glass.height} == std::pair{640, 172});
    CHECK_THAT(refusal([&] { render(report.display, dots, {Framing::Module, 1000}); }), Contains("limit"));

    const Scratch scratch;
    write_png(scratch.path("a.png"), module);
    CHECK((read_png(scratch.path("a.png")).pixels == module.pixels));
}

TEST_CASE("A frame does not depend on those before it, and a settled one changes nothing", "[panel]") {
    const Report first = run("init\nprint \"one\"\nset backlight off");
    const Report second = run("init\nprint \"two\"");
    Renderer renderer(first.display.hardware().module, {Framing::Module, 5});
    const Activations dots = second.display.settled_activations(second.time);
    renderer.draw(first.display.settled_activations(first.time), first.display.lit_conditions());
    CHECK_FALSE(renderer.draw(dots, second.display.lit_conditions()).empty());
    CHECK(renderer.draw(dots, second.display.lit_conditions()).empty());
    CHECK((renderer.image().pixels == render(second.display, dots, {Framing::Module, 5}).pixels));
}

TEST_CASE("An SVG is in millimetres, with every dot, and keeps text as text", "[panel]") {
    const Report report = run("init\nprint \"<a&b>\"");
    const std::string svg =
        to_svg(report.display, report.display.settled_activations(report.time), Framing::Module);
    CHECK_THAT(svg, Contains(R"(width="80mm" height="36mm" viewBox="0 0 80 36")") &&
                        Contains("&lt;a&amp;b&gt;") && Contains(R"(<circle cx="2.5" cy="2.5" r="1.25")"));
    CHECK(svg.size() - replaced(svg, R"( width="0.55" height="0.65")", std::string(26, ' ')).size() ==
          16 * 2 * 40);
}

TEST_CASE("A GIF lasts as long as the run, and still stretches share a frame", "[panel]") {
    const Scratch scratch;
    const Script script = parse("init\nprint \"A\"\nwait 3s\nset backlight off\nwait 1s");
    GifRecorder recorder(scratch.path("a.gif"), script.hardware.module, {Framing::Module, 4});
    const Report report = run(script, {.with_glass = true, .observers = {&recorder}});
    recorder.commit(report.display, report.time);
    GifFileType* const gif = DGifOpenFileName(scratch.path("a.gif").c_str(), nullptr);
    REQUIRE((gif != nullptr && DGifSlurp(gif) == GIF_OK));
    int centiseconds = 0;
    for (int frame = 0; frame < gif->ImageCount; ++frame) {
        GraphicsControlBlock control{};
        DGifSavedExtensionToGCB(gif, frame, &control);
        centiseconds += control.DelayTime;
    }
    CHECK(gif->SWidth == 320);
    CHECK(centiseconds == Approx(report.time.seconds() * 100).margin(4));
    CHECK((gif->ImageCount > 8 && gif->ImageCount < 40));
    DGifCloseFile(gif, nullptr);
}

TEST_CASE("expect image compares within a tolerance, and shows the difference when it fails", "[panel]") {
    const Scratch scratch;
    run(load(scratch.write("make.lcd", "init\nprint \"Hi\"\nwait 1s\nsnapshot \"hi.png\"")),
        {.picture = {Framing::Module, 7.5}});
    const auto matches = [&](const std::string& middle, const std::string& tolerance = "") {
        return run(load(scratch.write("check.lcd",
                                      "init\n" + middle + "\nwait 1s\nexpect image \"hi.png\" " + tolerance)))
            .passed();
    };
    CHECK(matches("print \"Hi\""));
    CHECK_FALSE(is_regular_file(scratch.path("hi.diff.png")));
    CHECK_FALSE(matches("print \"Ho\""));
    CHECK(read_png(scratch.path("hi.diff.png")).width == 600);
    CHECK_FALSE(matches("print \"Hi\"\nset vo 0.2V"));
    CHECK(matches("print \"Hi\"\nset vo 0.2V", "tolerance 15%"));
}
