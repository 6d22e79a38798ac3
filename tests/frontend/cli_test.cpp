#include "panel/pictures/png_file.hpp"
#include "tests/catch.hpp"
#include "tests/shell.hpp"

#include <nlohmann/json.hpp>
#include <sys/wait.h>

using namespace lcdsim;
using namespace lcdsim::test;
using nlohmann::json;

namespace {

constexpr std::string_view slow_clear =
    "fosc 190kHz\ninit\npace 500us\ncmd 0x01\nwait 1500us\nprint \"Ready\"\n";

} // namespace

TEST_CASE("The exit status tells passed, failed and unusable apart", "[frontend]") {
    Shell shell;
    shell.write("slow.lcd", slow_clear);
    CHECK(shell("lcdsim run slow.lcd") == 1);
    CHECK_THAT(shell.out, Contains("│eady            │") &&
                              Contains("error[write-while-busy]: 'R' was lost") &&
                              Contains("--> slow.lcd:6"));
    CHECK(shell("lcdsim run slow.lcd --fosc 270kHz --temperature -20C --vo -0.1V") == 0);
    CHECK(shell("lcdsim run slow.lcd --fosc 270kHz --temperature -20C --deny temperature-range") == 1);
    CHECK(shell("lcdsim run --allow write-while-busy slow.lcd") == 0);
    CHECK(shell("lcdsim check slow.lcd") == 1);
    CHECK(shell("lcdsim run missing.lcd") == 2);
    CHECK_THAT(shell.err, Contains("missing.lcd: cannot open"));
    CHECK(shell("lcdsim run slow.lcd --modul 20x4") == 2);
    CHECK_THAT(shell.err, Contains("did you mean '--module'"));
    CHECK(shell("lcdsim rnu slow.lcd") == 2);
    CHECK_THAT(shell.err, Contains("did you mean 'run'"));
    CHECK(shell("lcdsim") == 2);
    CHECK(shell("lcdsim run --help") == 0);
    CHECK(shell("printf 'init\\nprint \"piped\"' | lcdsim run /dev/stdin") == 0);
    CHECK_THAT(shell.out, Contains("piped"));
}

TEST_CASE("--json prints one object with the documented fields, and the same one each time", "[frontend]") {
    Shell shell;
    shell.write("slow.lcd", std::string(slow_clear) + "expect ac 4\nexpect ac 5");
    CHECK(shell("lcdsim run slow.lcd --json --trace") == 1);
    const std::string first = shell.out;
    json report = json::parse(shell.out);
    CHECK_THAT(shell.err, Contains("Lost while busy"));
    CHECK(json{report["schema"], report["module"], report["chip"], report["transactions"]} ==
          json{1, "AC-162BYILY", "ks0066u", 14});
    CHECK(report["screen"]["text"] == json::array({"eady            ", "                "}));
    CHECK(report["screen"]["codes"][0][0] == 'e');
    CHECK(report["screen"]["dots"].size() == 16);
    CHECK(report["screen"]["dots"][2].get<std::string>().substr(0, 10) == ".###..###.");
    CHECK(json{report["state"]["ac"], report["state"]["shift"], report["state"]["bus_width"],
               report["state"]["lines"], report["state"]["display"]} == json{4, 0, 4, 2, true});
    CHECK(json{report["diagnostics"][0]["rule"], report["diagnostics"][0]["level"],
               report["diagnostics"][0]["where"]} == json{"write-while-busy", "error", "slow.lcd:6"});
    CHECK(report["expectations"] == json{{"passed", 1}, {"failed", 1}});
    shell("lcdsim run slow.lcd --json");
    CHECK(shell.out == first);

    shell("lcdsim check slow.lcd --json");
    report = json::parse(shell.out);
    CHECK(report["corners"].size() == 36);
    CHECK(report["min_fosc_hz"].get<double>() == Approx(270e3 * 1530 / 2002).margin(1));
    CHECK(shell("lcdsim run nothing.lcd --json") == 2);
    CHECK(json::parse(shell.out).contains("error"));
}

TEST_CASE("show, modules and explain answer what is asked", "[frontend]") {
    Shell shell;
    CHECK(shell("lcdsim show --module AC-161A 'Tank level 72 %' --png a.png --px-per-mm 5 --svg a.svg --gif "
                "a.gif") == 0);
    CHECK_THAT(shell.out, Contains("│Tank level 72 % │"));
    CHECK(read_png(shell.path("a.png")).width == 400);
    CHECK(shell("lcdsim show 'Ж'") == 2);
    CHECK(shell("lcdsim show one two three") == 2);
    CHECK(shell("lcdsim modules") == 0);
    CHECK_THAT(shell.out, Contains("AC-202B") && Contains("40x4"));
    CHECK(shell("lcdsim modules ac-162bstqw") == 0);
    CHECK_THAT(shell.out, Contains("80 x 36 mm") && Contains("11 mm thick") && Contains("13 cd/m²") &&
                              Contains("40-4F") && Contains("15 LED_A"));
    CHECK(shell("lcdsim modules AC-082ANA") == 2);
    CHECK(shell("lcdsim explain nibble-sync") == 0);
    CHECK_THAT(shell.out, Contains("Symptom") && Contains("Limit") && Contains("Cure"));
    CHECK(shell("lcdsim explain nibble-sink") == 2);
}

TEST_CASE("The manual's page of rules is the text that explain gives", "[frontend]") {
    Shell shell;
    shell("lcdsim explain --markdown");
    CHECK(shell.out == contents_of(source_file("docs/rules.md")));
}

TEST_CASE("Users' text stays text in JUnit, JSON and the terminal", "[frontend]") {
    Shell shell;
    shell.write("<a&\x1b>.lcd", "init\nexpect row 0 \"]]>\\\"\"");
    CHECK(shell("lcdsim run *.lcd --junit j.xml") == 1);
    CHECK_THAT(shell.out, !Contains("\x1b"));
    CHECK_THAT(contents_of(shell.path("j.xml")),
               Contains("failures=\"1\"") && Contains("&lt;a&amp;\\x1B&gt;.lcd") && Contains("]]&gt;"));
    shell("lcdsim run *.lcd --json");
    CHECK(json::parse(shell.out)["failures"][0]["where"] == "<a&\x1b>.lcd:2");
}

TEST_CASE("A full disk, a bad path, a closed pipe and Ctrl-C leave no half-written file", "[frontend]") {
    Shell shell;
    shell.write("long.lcd", "init\nrepeat 50000000 { cmd 0x80 }");
    shell.write("out/a.vcd", "old");
    CHECK(shell("ulimit -f 64; lcdsim run long.lcd --vcd out/a.vcd") == 2);
    CHECK_THAT(shell.err, Contains("out/a.vcd: cannot write"));
    CHECK(shell("lcdsim run long.lcd --vcd out/a.vcd --png nowhere/a.png") == 2);
    CHECK(shell("lcdsim run long.lcd --vcd out/a.vcd --trace | head -n 1") == 0);
    CHECK(shell("timeout -s INT 0.3 lcdsim run long.lcd --vcd out/a.vcd") == 124);
    CHECK(shell("lcdsim modules >/dev/full") == 2);
    CHECK(shell("lcdsim run long.lcd --vcd long.lcd") == 2);
    CHECK(files_in(shell.path("out"), "").size() == 1);
    CHECK(contents_of(shell.path("out/a.vcd")) == "old");
}

TEST_CASE("Traffic that would be right on another chip says which", "[frontend]") {
    Shell shell;
    shell.write("forty.lcd", "init\npace 38us\nprint \"Hello\"");
    CHECK(shell("lcdsim run forty.lcd") == 1);
    CHECK_THAT(shell.out, Contains("suits the hd44780u and the st7066u at 270 kHz"));
    shell.write("thirty.lcd", "init\npace 28us\nprint \"Hello\"");
    CHECK(shell("lcdsim run thirty.lcd") == 1);
    CHECK_THAT(shell.out, !Contains("suits"));
}

TEST_CASE("Each guess is in the JSON, with the option that overrides it", "[frontend]") {
    Shell shell;
    shell.write("a.vcd",
                Recording::of(parse("bus pcf8574@0x23\nmodule 20x4\ninit\ngoto 0 3\nprint \"Hello\""),
                              pin::scl | pin::sda)
                    .shuffled(1)
                    .vcd());
    CHECK(shell("lcdsim run a.vcd --json") == 0);
    const json guessed = json::parse(shell.out);
    std::string options;
    for (const json& guess : guessed["assumed"]) {
        CHECK_FALSE(guess["why"].get<std::string>().empty());
        options +=
            " " + guess["option"].get<std::string>() + " " + shell_word(guess["value"].get<std::string>());
    }
    CHECK_THAT(options, Contains("--module 20x4 --pins") && Contains("--backpack pcf8574@0x23 --start cold"));
    CHECK(shell("lcdsim run a.vcd --json" + options) == 0);
    CHECK(json::parse(shell.out)["assumed"].empty());
    CHECK(json::parse(shell.out)["screen"] == guessed["screen"]);
}
