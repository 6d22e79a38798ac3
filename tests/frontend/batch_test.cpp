#include "tests/catch.hpp"
#include "tests/shell.hpp"

#include <nlohmann/json.hpp>

using namespace lcdsim::test;

namespace {

struct Project : Shell {
    Project() {
        write("t/a.lcd", "init\nprint \"one\"\nexpect row 0 \"one\"");
        write("t/b.LCD", "init\nexpect row 0 \"two\"");
        write("t/notes.txt", "not a scenario");
        write("t/parts/c.lcd", "nonsense");
    }
    std::string junit() const { return contents_of(path("j.xml")); }
};

} // namespace

TEST_CASE("Several inputs give one summary, and the worst exit status", "[frontend]") {
    Project shell;
    const std::string verb = GENERATE("run", "check");
    CHECK(shell("lcdsim " + verb + " t/a.lcd t/a.lcd") == 0);
    CHECK(shell("lcdsim " + verb + " t --junit j.xml") == 1);
    CHECK_THAT(shell.out,
               Contains("==> t/a.lcd") && Contains("failed    t/b.LCD\nfailed: 1 of 2 files passed"));
    CHECK_THAT(shell.junit(),
               Contains("<testsuite name=\"t/a.lcd\"") && Contains("<testsuite name=\"t/b.LCD\""));

    CHECK(shell("lcdsim " + verb + " t/parts t --json --junit j.xml") == 2);
    const nlohmann::json all = nlohmann::json::parse(shell.out);
    CHECK(all["schema"] == 1);
    CHECK(all["passed"] == false);
    REQUIRE(all["runs"].size() == 3);
    CHECK(all["runs"][0].contains("error"));
    CHECK(all["runs"][1]["input"] == "t/a.lcd");
    CHECK(all["runs"][1]["passed"] == true);
    CHECK_THAT(shell.junit(), Contains("failures=\"1\" errors=\"1\">"));
}

TEST_CASE("A batch refuses what would lose a result or an input", "[frontend]") {
    Project shell;
    CHECK(shell("lcdsim run t --png a.png") == 2);
    CHECK(shell("mkdir empty && lcdsim run empty") == 2);
    CHECK(shell("lcdsim run - - </dev/null") == 2);
    shell.write("user.lcd", "include \"t/a.lcd\"");
    CHECK(shell("lcdsim run t/b.LCD user.lcd --junit t/a.lcd") == 2);
    CHECK(shell("lcdsim run t/a.lcd") == 0);
}

TEST_CASE("Standard input may be a scenario or a capture", "[frontend]") {
    Project shell;
    CHECK(shell("echo 'include \"t/a.lcd\"' | lcdsim run - --vcd a.vcd") == 0);
    CHECK(shell("cat a.vcd | lcdsim run -") == 0);
    CHECK_THAT(shell.out, Contains("│one "));
    CHECK(shell("echo oops | lcdsim run -") == 2);
    CHECK_THAT(shell.err, Contains("<stdin>:1:1:"));
}

TEST_CASE("An include used twice gives two JUnit cases with different names", "[frontend]") {
    Project shell;
    shell.write("empty.inc", "expect row 0 \"\"");
    shell.write("twice.lcd", "init\ninclude \"empty.inc\"\nprint \"x\"\ninclude \"empty.inc\"");
    CHECK(shell("lcdsim run twice.lcd --junit j.xml") == 1);
    CHECK_THAT(shell.junit(),
               Contains("&quot;&quot;\"></testcase>") && Contains("&quot;&quot; (2)\"><failure"));
}

TEST_CASE("Exit status 2 leaves no passing JUnit report behind", "[frontend]") {
    Project shell;
    const std::string failing =
        GENERATE("run gone.lcd", "check t/parts/c.lcd", "run t/a.lcd --oops", "run t/a.lcd --fosc slow",
                 "run t/a.lcd --png gone/a.png", "run t/a.lcd >/dev/full");
    CAPTURE(failing);
    REQUIRE(shell("lcdsim run t/a.lcd --junit j.xml") == 0);
    CHECK(shell("lcdsim " + failing + " --junit j.xml") == 2);
    CHECK_THAT(shell.junit(), Contains("<testsuites tests=\"1\" failures=\"0\" errors=\"1\">"));
}
