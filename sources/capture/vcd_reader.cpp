#include "sources/capture/vcd_file.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace lcdsim {
namespace {

constexpr std::size_t id_characters = 128;

class VcdReader : public CaptureReader, VcdWords {
public:
    VcdReader(const VcdFile& file, const std::vector<int>& chosen)
        : VcdWords(file.path), femtoseconds_(file.femtoseconds),
          whole_nanoseconds_(femtoseconds_ % 1'000'000 == 0 ? femtoseconds_ / 1'000'000 : 0),
          last_tick_(static_cast<std::uint64_t>(std::min(1e19, static_cast<double>(longest_run.ns) * 1e6 /
                                                                   static_cast<double>(femtoseconds_)))) {
        skip_to(file.values);
        for (std::size_t channel = 0; channel < chosen.size(); ++channel) {
            const VcdFile::Bit& bit = file.bits[chosen[channel]];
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
    struct Tap {
        std::size_t position;
        std::uint64_t channel;
    };
    struct Target {
        std::uint64_t lowest = 0;
        std::vector<Tap> taps;
    };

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
            if (const auto saved =
                    rest_of_word() == "$comment" ? saved_assignment(words_to_end()) : std::nullopt)
                adjustments.emplace_back(time_, *saved);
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

    std::vector<Target> targets_ = std::vector<Target>(1);
    std::vector<std::uint32_t> short_ids_ = std::vector<std::uint32_t>(id_characters * id_characters);
    std::unordered_map<std::string, std::uint32_t> long_ids_;

    std::string value_;

    std::int64_t femtoseconds_ = 0;
    std::int64_t whole_nanoseconds_ = 0;
    std::uint64_t last_tick_ = 0;
    std::uint64_t ticks_ = 0;
    Time time_;
    std::uint64_t level_ = 0;
    std::uint64_t driven_ = 0;

    bool has_values_ = false;
    bool finished_ = false;
};

} // namespace

std::unique_ptr<CaptureReader> VcdFile::stream(const std::vector<int>& chosen) const {
    return std::make_unique<VcdReader>(*this, chosen);
}

} // namespace lcdsim
