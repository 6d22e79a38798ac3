#include "sources/capture/reader.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/quantity.hpp"
#include "support/text.hpp"
#include "support/text_input.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace lcdsim {
namespace {

/// Wider vectors are memories and counters, not pins.
constexpr int widest_vector = 64;
constexpr std::size_t id_characters = 128;

class VcdReader : public CaptureReader {
public:
    explicit VcdReader(const std::string& path) : input_(path, limits::capture_bytes) { read_header(); }

    void select(const std::vector<int>& chosen) override {
        for (std::size_t channel = 0; channel < chosen.size(); ++channel) {
            const Bit& bit = bits_[chosen[channel]];
            const std::optional<std::size_t> short_id = short_index(bit.id);
            std::uint32_t& slot = short_id ? short_ids_[*short_id] : long_ids_[bit.id];
            if (slot == 0) {
                slot = static_cast<std::uint32_t>(targets_.size());
                targets_.emplace_back();
            }
            targets_[slot].taps.push_back({bit.position, std::uint64_t{1} << channel});
            if (bit.position == 0)
                targets_[slot].lowest |= std::uint64_t{1} << channel;
        }
    }

    bool read(std::vector<Sample>& into) override {
        into.clear();
        try {
            while (!finished_ && into.size() < batch_size && adjustments.size() < batch_size)
                read_item(into);
        } catch (const InputError&) {
            if (!input_.ended_mid_line())
                throw;
            note_cut_short(fmt::format("line {} breaks off", line_));
            finish(into);
        }
        return !into.empty() || !finished_;
    }

    double progress() const override { return input_.file().progress(); }

private:
    struct Bit {
        std::string id;
        std::size_t position; ///< From the right of the value.
    };
    struct Tap {
        std::size_t position;
        std::uint64_t channel;
    };
    struct Target {
        std::uint64_t lowest = 0;
        std::vector<Tap> taps;
    };

    template <typename... Arguments>
    [[noreturn]] void fail(fmt::format_string<Arguments...> message, Arguments&&... arguments) const {
        refuse("{}:{}: {}", input_.file().path(), line_,
               fmt::format(message, std::forward<Arguments>(arguments)...));
    }

    /// Moves to the next word. False at the end of the file.
    bool skip_space() {
        for (;;) {
            for (; at_ != end_; ++at_) {
                if (!is_space(*at_))
                    return true;
                line_ += *at_ == '\n' ? 1 : 0;
            }
            const std::string_view block = input_.next_block();
            if (block.empty())
                return false;
            at_ = block.data();
            end_ = at_ + block.size();
        }
    }

    /// Every block ends in a newline, so a word cannot run off its end.
    std::string_view rest_of_word() {
        const char* const start = at_;
        const char* stop = start;
        while (!is_space(*stop))
            ++stop;
        at_ = stop;
        return {start, stop};
    }
    std::string_view word() { return skip_space() ? rest_of_word() : std::string_view{}; }

    std::vector<std::string> words_to_end() {
        std::vector<std::string> words;
        for (std::string_view next = word(); next != "$end"; next = word()) {
            if (next.empty())
                fail("the file ends inside a $ section, with no $end");
            if (words.size() < 64)
                words.emplace_back(next);
        }
        return words;
    }

    void read_header() {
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
            if (keyword == "$var")
                declare(words, scopes);
            if (keyword == "$scope")
                scopes.push_back(words.empty() ? "" : words.back().substr(0, 100));
            if (keyword == "$upscope" && !scopes.empty())
                scopes.pop_back();
            if (keyword == "$comment")
                read_comment(words, false);
            if (scopes.size() > 2 * limits::nesting)
                fail("scopes are nested deeper than the limit of {}", 2 * limits::nesting);
        }
        words_to_end();
        if (femtoseconds_ == 0) {
            notes.push_back({"the file has no $timescale; 1 ns was assumed", true});
            read_timescale("1ns");
        }
        if (!saved_setup.empty())
            resolution = {};
        drop_common_scope();
    }

    void read_timescale(const std::string& text) {
        constexpr std::array<std::pair<std::string_view, int>, 7> units{
            {{"fs", 0}, {"ps", 3}, {"ns", 6}, {"us", 9}, {"µs", 9}, {"ms", 12}, {"s", 15}}};
        const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
        for (const auto& [unit, exponent] : units) {
            if (lower_case(text.substr(digits)) == unit)
                femtoseconds_ = read_scaled(text.substr(0, digits), exponent).value_or(0);
        }
        if (femtoseconds_ <= 0)
            fail("{} is not a timescale, like 1 ns", in_quotes(text));
        resolution = {(femtoseconds_ + 999'999) / 1'000'000};
        whole_nanoseconds_ = femtoseconds_ % 1'000'000 == 0 ? resolution.ns : 0;
        last_tick_ = static_cast<std::uint64_t>(
            std::min(1e19, static_cast<double>(longest_run.ns) * 1e6 / static_cast<double>(femtoseconds_)));
    }

    void declare(const std::vector<std::string>& words, const std::vector<std::string>& scopes) {
        const std::optional<double> declared = words.size() >= 4 ? read_number(words[1]) : std::nullopt;
        if (!declared)
            fail("a $var needs a type, a width, an identifier and a name");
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
        if (signals.size() + width > limits::signals || name_bytes_ > 128 * limits::mebibyte) {
            fail("more signals than the limit of {}; dump only the scope with the LCD", limits::signals);
        }
        for (int position = 0; position < width; ++position) {
            const int index = range[1] + (range[0] >= range[1] ? position : -position);
            signals.push_back(
                width == 1 && bracket == std::string::npos ? name : fmt::format("{}[{}]", name, index));
            bits_.push_back({words[2], static_cast<std::size_t>(position)});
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
        for (std::string& name : signals)
            name.erase(0, common_scope_->size());
    }

    /// "$comment lcdsim NAME VALUE $end" carries what the pins cannot.
    void read_comment(const std::vector<std::string>& words, bool in_body) {
        if (words.size() < 2 || words[0] != "lcdsim")
            return;
        const Assignment assignment{words[1], join(std::span(words).subspan(2), " ")};
        if (in_body) {
            adjustments.emplace_back(time_, assignment);
        } else if (saved_setup.size() < 100) {
            saved_setup.push_back(assignment);
        }
    }

    static std::optional<std::size_t> short_index(std::string_view id) {
        if (id.empty() || id.size() > 2 || ((id.front() | id.back()) & 0x80) != 0)
            return std::nullopt;
        return static_cast<std::size_t>(id[0]) +
               (id.size() == 2 ? static_cast<std::size_t>(id[1]) * id_characters : 0);
    }

    const Target& target(std::string_view id) const {
        if (const std::optional<std::size_t> index = short_index(id))
            return targets_[short_ids_[*index]];
        if (id.empty())
            fail("a value has no identifier");
        const auto found = long_ids_.find(std::string(id));
        return targets_[found == long_ids_.end() ? 0 : found->second];
    }

    void assign(std::uint64_t channels, char value) {
        bool high = (value & 1) != 0;
        bool driven = true;
        if ((value | 1) != '1') {
            const char letter = static_cast<char>(value | 0x20);
            if (std::string_view("xzuwlh-").find(letter) == std::string_view::npos)
                fail("{} is not a logic value", in_quotes({&value, 1}));
            driven = letter == 'l' || letter == 'h';
            high = letter == 'h' || letter == 'x';
        }
        level_ = (level_ & ~channels) | (high ? channels : 0);
        driven_ = (driven_ & ~channels) | (driven ? channels : 0);
        has_values_ = true;
    }

    void read_time(std::vector<Sample>& into) {
        std::uint64_t ticks = 0;
        const char* const start = ++at_;
        const char* stop = start;
        for (; is_digit(*stop); ++stop)
            ticks = ticks * 10 + static_cast<unsigned>(*stop - '0');
        if (stop == start || !is_space(*stop))
            fail("{} is not a time", in_quotes("#" + std::string(rest_of_word())));
        at_ = stop;
        const bool too_long = stop - start > 19 &&
                              std::find_if(start, stop, [](char digit) { return digit != '0'; }) < stop - 19;
        if (too_long || ticks > last_tick_)
            fail("this time is beyond the limit on simulated time, 366 days");
        if (ticks < ticks_)
            fail("time goes back, from #{} to #{}", ticks_, ticks);
        if (ticks == ticks_)
            return;
        if (has_values_)
            emit(into, time_, level_, driven_);
        ticks_ = ticks;
        time_ = {whole_nanoseconds_ != 0
                     ? static_cast<std::int64_t>(ticks) * whole_nanoseconds_
                     : std::llround(static_cast<long double>(ticks) * femtoseconds_ / 1e6L)};
    }

    void read_vector() {
        value_ = rest_of_word().substr(1);
        if (value_.empty())
            fail("a vector has no value");
        const char padding = value_[0] == '1' ? '0' : value_[0];
        for (const Tap& tap : target(word()).taps)
            assign(tap.channel,
                   tap.position < value_.size() ? value_[value_.size() - 1 - tap.position] : padding);
    }

    /// A 0 or 1 with a one-letter name is most of any file. Locals keep this loop in registers.
    void read_plain_values() {
        const char* at = at_;
        std::uint64_t level = level_;
        std::uint64_t driven = driven_;
        std::uint64_t line = line_;
        for (; end_ - at > 3 && (at[1] | 1) == '1'; at += 3) {
            const auto id = static_cast<unsigned char>(at[2]);
            if (id <= ' ' || id >= id_characters || !is_space(at[0]) || !is_space(at[3]))
                break;
            const std::uint64_t channels = targets_[short_ids_[id]].lowest;
            level = (level & ~channels) | (channels * (at[1] & 1));
            driven |= channels;
            line += at[0] == '\n' ? 1 : 0;
        }
        has_values_ |= at != at_;
        at_ = at;
        level_ = level;
        driven_ = driven;
        line_ = line;
    }

    void read_item(std::vector<Sample>& into) {
        read_plain_values();
        if (!skip_space())
            return finish(into);
        const char first = *at_;
        if (first == '#')
            return read_time(into);
        if (first == 'b' || first == 'B')
            return read_vector();
        if (first == '$') {
            if (rest_of_word() == "$comment")
                read_comment(words_to_end(), true);
        } else if ((first | 0x20) == 'r' || (first | 0x20) == 's') {
            rest_of_word();
            word();
        } else {
            ++at_;
            assign(target(is_space(*at_) ? word() : rest_of_word()).lowest, first);
        }
    }

    void finish(std::vector<Sample>& into) {
        finished_ = true;
        emit(into, time_, level_, driven_);
    }

    TextInput input_;
    const char* at_ = nullptr;
    const char* end_ = nullptr;
    std::uint64_t line_ = 1;
    std::vector<Bit> bits_;
    std::vector<Target> targets_ = std::vector<Target>(1);
    std::vector<std::uint32_t> short_ids_ = std::vector<std::uint32_t>(id_characters * id_characters);
    std::unordered_map<std::string, std::uint32_t> long_ids_;
    std::optional<std::string> common_scope_;
    std::string value_;
    std::size_t name_bytes_ = 0;
    std::int64_t femtoseconds_ = 0;
    std::int64_t whole_nanoseconds_ = 0;
    std::uint64_t last_tick_ = 0;
    std::uint64_t ticks_ = 0;
    Time time_;
    std::uint64_t level_ = 0;
    std::uint64_t driven_ = 0;
    bool flat_ = true;
    bool has_values_ = false;
    bool finished_ = false;
};

} // namespace

std::unique_ptr<CaptureReader> open_vcd(const std::string& path) {
    return std::make_unique<VcdReader>(path);
}

} // namespace lcdsim
