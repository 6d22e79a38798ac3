#include "sources/capture/vcd_file.hpp"
#include "support/quantity.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace lcdsim {
namespace {

constexpr std::size_t id_characters = 128;

class VcdReader : public CaptureReader, VcdWords {
public:
    VcdReader(const VcdFile& file, const std::vector<int>& chosen)
        : VcdWords(file.path, file.source), femtoseconds_(file.femtoseconds),
          whole_nanoseconds_(femtoseconds_ % 1'000'000 == 0 ? femtoseconds_ / 1'000'000 : 0),
          last_tick_(static_cast<std::uint64_t>(std::min(1e19, static_cast<double>(longest_run.ns) * 1e6 /
                                                                   static_cast<double>(femtoseconds_)))) {
        is_wide_ = chosen.size() > most_channels;
        skip_to(file.values);
        for (std::size_t channel = 0; channel < chosen.size(); ++channel) {
            const VcdFile::Bit& bit = file.bits[chosen[channel]];
            const std::optional<std::size_t> short_id = short_index(bit.id);
            std::uint32_t& slot = short_id ? short_ids_[*short_id] : long_ids_[bit.id];
            if (slot == 0) {
                slot = static_cast<std::uint32_t>(targets_.size());
                targets_.emplace_back();
            }
            targets_[slot].taps.push_back({bit.position, static_cast<int>(channel)});
            if (bit.position == 0 && channel < most_channels)
                targets_[slot].lowest |= std::uint64_t{1} << channel;
        }
    }

    bool read(std::vector<Sample>& into) override {
        into.clear();
        try {
            while (!finished_ && into.size() < batch_size && adjustments.size() < batch_size &&
                   gaps.size() < batch_size && wide_steps_ < batch_size)
                read_item(into);
        } catch (const InputError&) {
            if (!input_.ended_mid_line())
                throw;
            note_cut_short(fmt::format("line {} breaks off", line_));
            finish(into);
        }
        return !into.empty() || !finished_;
    }

    bool survey(Survey& into) override {
        if (!is_wide_)
            return CaptureReader::survey(into);
        survey_ = &into;
        wide_steps_ = 0;
        std::vector<Sample> unused;
        return read(unused);
    }

    double progress() const override { return input_.file().progress(); }

private:
    struct Tap {
        std::size_t position;
        int channel;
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

    Target& target(std::string_view id) {
        if (const std::optional<std::size_t> index = short_index(id))
            return targets_[short_ids_[*index]];
        if (id.empty())
            fail("a value has no identifier");
        const auto found = long_ids_.find(std::string(id));
        return targets_[found == long_ids_.end() ? 0 : found->second];
    }

    Survey::State state_of(char value) const {
        if ((value | 1) == '1')
            return value == '1' ? Survey::High : Survey::Low;
        switch (value == '-' ? 'x' : value | 0x20) {
        case 'l': return Survey::Low;
        case 'h': return Survey::High;
        case 'z': return Survey::Open;
        case 'x':
        case 'u':
        case 'w': return Survey::Unknown;
        default: fail("{} is not a logic value", in_quotes({&value, 1}));
        }
    }

    /// `value` is written from the left; it is padded with 0, or with the x or z that it begins with.
    void assign(Target& to, std::string_view value) {
        const char padding = value[0] == '1' ? '0' : value[0];
        for (const Tap& tap : to.taps) {
            const Survey::State state =
                state_of(tap.position < value.size() ? value[value.size() - 1 - tap.position] : padding);
            if (is_wide_) {
                survey_->set(tap.channel, state);
                continue;
            }
            const std::uint64_t bit = std::uint64_t{1} << tap.channel;
            level_ = (level_ & ~bit) | ((state & 1) != 0 ? bit : 0);
            driven_ = (driven_ & ~bit) | ((state & 2) != 0 ? bit : 0);
        }
        if (is_wide_ && wide_steps_ % 64 == 0)
            std::erase_if(to.taps, [this](const Tap& tap) { return survey_->is_full(tap.channel); });
        has_values_ = true;
    }

    void read_time(std::vector<Sample>& into) {
        std::uint64_t ticks = 0;
        const char* const start = ++at_;
        const char* stop = start;
        for (; is_digit(*stop); ++stop)
            ticks = ticks * 10 + static_cast<unsigned>(*stop - '0');
        // Migen writes fractions of a tick.
        double fraction = 0;
        const char* const digits_end = stop;
        if (*stop == '.' && stop != start) {
            for (++stop; is_digit(*stop);)
                ++stop;
            fraction = read_number("0" + std::string(digits_end, stop) + "0").value_or(0);
        }
        if (stop == start || !is_space(*stop))
            fail("{} is not a time", in_quotes("#" + std::string(rest_of_word())));
        at_ = stop;
        const bool too_long = digits_end - start > 19 && std::find_if(start, digits_end, [](char digit) {
                                                             return digit != '0';
                                                         }) < digits_end - 19;
        if (too_long || ticks > last_tick_)
            fail("this time is beyond the limit on simulated time, 366 days");
        if (ticks < ticks_ || (ticks == ticks_ && fraction < fraction_))
            fail("time goes back, from #{} to #{}", ticks_, ticks);
        if (ticks == ticks_ && fraction == fraction_)
            return;
        if (has_values_)
            emit(into, time_, level_, driven_);
        ticks_ = ticks;
        fraction_ = fraction;
        time_ = {whole_nanoseconds_ != 0 && fraction == 0
                     ? static_cast<std::int64_t>(ticks) * whole_nanoseconds_
                     : std::llround((static_cast<long double>(ticks) + fraction) * femtoseconds_ / 1e6L)};
        if (is_wide_) {
            survey_->begin_step(time_);
            ++wide_steps_;
        }
    }

    void read_vector() {
        value_ = rest_of_word().substr(1);
        if (value_.empty())
            fail("a vector has no value");
        assign(target(word()), value_);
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
        if (!is_wide_)
            read_plain_values();
        if (!skip_space())
            return finish(into);
        const char first = *at_;
        if (first == '#')
            return read_time(into);
        if (first == 'b' || first == 'B')
            return read_vector();
        if (first == '$') {
            read_keyword(std::string(rest_of_word()));
        } else if ((first | 0x20) == 'r' || (first | 0x20) == 's') {
            rest_of_word();
            word();
        } else {
            ++at_;
            static_cast<void>(state_of(first));
            assign(target(is_space(*at_) ? word() : rest_of_word()), {&first, 1});
        }
    }

    void read_keyword(const std::string& keyword) {
        if (const auto saved = keyword == "$comment" ? saved_assignment(words_to_end()) : std::nullopt)
            adjustments.emplace_back(time_, *saved);
        if (keyword == "$dumpoff") {
            // Its values are all x, and mean only that nothing is known.
            for (std::string_view next = word(); !next.empty() && next != "$end";)
                next = word();
            dump_off_at_ = std::min(dump_off_at_, time_);
        }
        if (keyword == "$dumpon" && dump_off_at_ != never)
            gaps.emplace_back(std::exchange(dump_off_at_, never), time_);
    }

    void finish(std::vector<Sample>& into) {
        if (dump_off_at_ < time_)
            notes.push_back(
                {fmt::format("nothing was recorded after the $dumpoff at {}; the screen is that of then",
                             format_instant(dump_off_at_)),
                 true});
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
    double fraction_ = 0;
    Time time_;
    Time dump_off_at_ = never;
    Survey* survey_ = nullptr; ///< Takes the values when there are too many signals for a Sample.
    std::size_t wide_steps_ = 0;
    bool is_wide_ = false;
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
