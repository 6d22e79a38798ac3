#include "support/output_file.hpp"
#include "support/quantity.hpp"
#include "support/text_input.hpp"
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

#include <filesystem>

using namespace lcdsim;
using namespace lcdsim::test;

TEST_CASE("Quantities are read as people type them", "[support]") {
    for (const char* text :
         {"1500us", "1.5ms", "1.5 MS", "1500\u00B5s", "1500\u03BCs", "1500\u00A0us", "0.0015s", "1500000ns"})
        CHECK(parse_duration(text) == 1500_us);
    CHECK(parse_duration("1h") == 3600_s);
    CHECK(parse_hertz("192.6 kHz", 1, 1'000'000) == 192'600);
    CHECK(parse_celsius("−20 °C") == -20);
    CHECK(parse_volts("400mV") == 0.4);
    CHECK(read_scaled("-1.156E-06", 9) == -1156);
    CHECK(read_scaled("0.000092000000001", 9) == 92'000);
}

TEST_CASE("A quantity that is ambiguous or too large is refused with the cause", "[support]") {
    CHECK_THAT(refusal([] { parse_duration("5"); }), Contains("like 5ms"));
    CHECK_THAT(refusal([] { parse_duration("1,5ms"); }), Contains("comma"));
    CHECK_THAT(refusal([] { parse_duration("-1ms"); }), Contains("negative"));
    CHECK_THAT(refusal([] { parse_duration("99999999999999999999999h"); }), Contains("366 days"));
    CHECK_THAT(refusal([] { parse_integer("0x100", 255); }), Contains("too large"));
}

TEST_CASE("Clock arithmetic is exact over the longest run", "[support]") {
    CHECK(periods_in(longest_run, 100'000'000) == 366LL * 86'400 * 100'000'000);
    CHECK(span_of(1, 270'000) == 3704_ns);
    CHECK(format_at_least(2'174'211_ns) == "2.2 ms");
    CHECK(format_beside(42'999_ns, 43_us) == "42.999 µs");
}

TEST_CASE("Text is the same in every encoding and line ending, across the reader's chunks", "[support]") {
    const Scratch scratch;
    std::string text;
    while (text.size() < 200'000)
        text += "21°C €\n";
    const std::string crlf = replaced(text, "\n", "\r\n");
    for (const std::string& bytes :
         {"\xEF\xBB\xBF" + text, crlf, replaced(text, "\n", "\r"), as_utf16(crlf, false),
          as_utf16(text, true), as_utf16(text, false).substr(2),
          replaced(replaced(text, "°", "\xB0"), "€", "\x80"), text.substr(0, text.size() - 1)}) {
        CHECK((read_text(scratch.write("text", bytes), 1 << 20).text == text));
    }
}

TEST_CASE("Users' text cannot reach a terminal or XML as markup", "[support]") {
    CHECK(printable("a\x1b[2Jb\xFF\u009B") == "a\\x1B[2Jb\\xFF\\xC2\\x9B");
    CHECK(xml_escape("<a b=\"&\">\x01") == "&lt;a b=&quot;&amp;&quot;&gt;\\x01");
    CHECK(suggest("pirnt", {"pins", "print"}) == "did you mean 'print'?");
}

TEST_CASE("An output file is replaced whole or not at all", "[support]") {
    const Scratch scratch;
    const std::string path = scratch.write("out", "old");
    {
        OutputFile abandoned(path);
        abandoned.write("half");
        CHECK(files_in(scratch.path(""), "") == std::vector{path});
    }
    CHECK(contents_of(path) == "old");
    std::filesystem::create_symlink(path, scratch.path("link"));
    write_file(scratch.path("link"), "new");
    CHECK(contents_of(path) == "new");
    CHECK_THAT(refusal([] { write_file("/dev/full", "x"); }), Contains("No space left"));
    CHECK_THAT(refusal([&] { write_file(scratch.path("missing/out"), "x"); }),
               Contains("missing/out: cannot write"));
}
