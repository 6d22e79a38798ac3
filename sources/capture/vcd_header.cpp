#include "sources/capture/vcd_file.hpp"
#include "support/quantity.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

/// Wider vectors are memories and counters, not pins.
constexpr int widest_vector = 64;

class HeaderParser : VcdWords {
public:
    explicit HeaderParser(VcdFile& file) : VcdWords(file.path, file.source), file_(file) {}

    void read_header(const TimeBase& times) {
        std::vector<std::string> scopes;
        for (std::string keyword(word()); keyword != "$enddefinitions"; keyword = word()) {
            if (keyword.empty())
                fail("the file ends before $enddefinitions");
            if (keyword[0] != '$' && line_ == 1)
                continue;
            if (keyword[0] != '$')
                fail("expected a $ keyword in the header, not {}", in_quotes(keyword));
            const std::vector<std::string> words = words_to_end();
            if (keyword == "$timescale")
                read_timescale(join(words, ""));
            if (keyword == "$version" || keyword == "$comment" || keyword == "$scope")
                read_origin(lower_case(join(words, " ")), keyword == "$scope");
            if (keyword == "$var")
                declare(words, scopes);
            if (keyword == "$scope")
                scopes.push_back(words.empty() ? "" : words.back().substr(0, 100));
            if (keyword == "$upscope" && !scopes.empty())
                scopes.pop_back();
            const std::optional<Assignment> saved =
                keyword == "$comment" ? saved_assignment(words) : std::nullopt;
            if (saved && file_.saved_setup.size() < 100)
                file_.saved_setup.push_back(*saved);
            if (scopes.size() > 2 * limits::nesting)
                fail("scopes are nested deeper than the limit of {}", 2 * limits::nesting);
        }
        words_to_end();
        file_.simulated = looks_simulated_ && !from_analyser_;
        // Icarus Verilog writes 1 s for a design that has no `timescale.
        const bool has_no_unit =
            file_.femtoseconds == 0 || (file_.femtoseconds == 1'000'000'000'000'000 && file_.simulated);
        if (times.unit || has_no_unit)
            read_timescale(fmt::format("{:.0f}fs", times.unit.value_or(file_.unit_guess) * 1e6));
        if (!times.unit && has_no_unit)
            file_.clock = CaptureFile::Clock::NoUnit;
        if (!file_.saved_setup.empty())
            file_.resolution = {};
        drop_common_scope();
        file_.values = position();
    }

private:
    void read_origin(const std::string& text, bool is_scope) {
        const auto says = [&](const Words& words) {
            return std::any_of(words.begin(), words.end(),
                               [&](std::string_view word) { return text.find(word) != std::string::npos; });
        };
        from_analyser_ |= says({"sigrok", "lcdsim", "saleae", "dsview", "chronovu", "simavr"});
        looks_simulated_ |=
            is_scope ? says({"tb", "test", "top", "bench"})
                     : says({"icarus", "verilat", "modelsim", "questa", "ghdl", "nvc", "vivado sim", "xsim",
                             "vcs", "xmsim", "migen", "amaranth", "myhdl", "aldec", "systemc"});
    }

    void read_timescale(const std::string& text) {
        constexpr std::array<std::pair<std::string_view, int>, 7> units{
            {{"fs", 0}, {"ps", 3}, {"ns", 6}, {"us", 9}, {"µs", 9}, {"ms", 12}, {"s", 15}}};
        const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
        for (const auto& [unit, exponent] : units) {
            if (lower_case(text.substr(digits)) == unit)
                file_.femtoseconds = read_scaled(text.substr(0, digits), exponent).value_or(0);
        }
        if (file_.femtoseconds <= 0)
            fail("{} is not a timescale, like 1 ns", in_quotes(text));
        file_.resolution = {(file_.femtoseconds + 999'999) / 1'000'000};
    }

    void declare(const std::vector<std::string>& words, const std::vector<std::string>& scopes) {
        const std::optional<double> declared = words.size() >= 4 ? read_number(words[1]) : std::nullopt;
        if (!declared)
            fail("a $var needs a type, a width, an identifier and a name");
        looks_simulated_ |= words[0] != "wire" || scopes.size() > 1;
        const Words not_pins{"real", "realtime", "parameter", "string", "event", "time"};
        if (*declared < 1 || *declared > widest_vector ||
            std::count(not_pins.begin(), not_pins.end(), words[0]) > 0)
            return;
        const int width = static_cast<int>(*declared);
        std::string name = utf8_or_windows_1252(join(std::span(words).subspan(3), " ")).substr(0, 200);
        std::array<int, 2> range{width - 1, 0};
        const std::size_t bracket = name.ends_with(']') ? name.rfind('[') : std::string::npos;
        if (bracket != std::string::npos) {
            const Words ends =
                split(std::string_view(name).substr(bracket + 1, name.size() - bracket - 2), ':');
            const auto index = [](std::string_view text) {
                return static_cast<int>(std::clamp(read_number(trim(text)).value_or(0), -1e6, 1e6));
            };
            if (ends.size() == 2 || width == 1) {
                range = {index(ends.front()), index(ends.back())};
                name = trim(std::string_view(name).substr(0, bracket));
            }
        }
        if (!scopes.empty())
            name = join(scopes, ".") + "." + name;
        name_bytes_ += (name.size() + words[2].size()) * width;
        if (file_.signals.size() + width > limits::signals || name_bytes_ > 128 * limits::mebibyte) {
            fail("more signals than the limit of {}; dump only the scope with the LCD", limits::signals);
        }
        for (int position = 0; position < width; ++position) {
            const int index = range[1] + (range[0] >= range[1] ? position : -position);
            file_.signals.push_back(
                width == 1 && bracket == std::string::npos ? name : fmt::format("{}[{}]", name, index));
            file_.bits.push_back({words[2], static_cast<std::size_t>(position)});
        }
        common_scope_ = !common_scope_ || *common_scope_ == (scopes.empty() ? "" : scopes[0] + ".")
                            ? (scopes.empty() ? "" : scopes[0] + ".")
                            : "";
        flat_ = flat_ && scopes.size() == 1;
    }

    /// An analyser puts all its channels in one scope, whose name says nothing.
    void drop_common_scope() {
        if (!flat_ || !common_scope_)
            return;
        for (std::string& name : file_.signals)
            name.erase(0, common_scope_->size());
    }

    VcdFile& file_;
    std::optional<std::string> common_scope_;
    std::size_t name_bytes_ = 0;
    bool flat_ = true;
    bool looks_simulated_ = false;
    bool from_analyser_ = false;
};

} // namespace

std::optional<Assignment> saved_assignment(const std::vector<std::string>& comment) {
    if (comment.size() < 2 || comment[0] != "lcdsim")
        return std::nullopt;
    return Assignment{comment[1], join(std::span(comment).subspan(2), " ")};
}

void read_vcd_header(VcdFile& file, const TimeBase& times) {
    file.widest_survey = 4096;
    HeaderParser(file).read_header(times);
}

std::unique_ptr<CaptureFile> open_vcd(const std::string& path, const TimeBase& times) {
    auto file = std::make_unique<VcdFile>();
    file->path = file->source = path;
    read_vcd_header(*file, times);
    return file;
}

} // namespace lcdsim
