#include "sources/wiring/pin_names.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <map>

namespace lcdsim {
namespace {

constexpr std::size_t most_rivals = 4;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

/// Scopes end in a dot, or in Vivado's slash; "R/W" and "D/C" are one name.
bool ends_scope(std::string_view name, std::size_t at) {
    const bool after_lone_letter = at > 0 && is_letter(name[at - 1]) &&
                                   (at == 1 || (!is_letter(name[at - 2]) && !is_digit(name[at - 2])));
    return name[at] == '.' ||
           (name[at] == '/' && !after_lone_letter && !name.substr(0, at).ends_with("read") &&
            !name.substr(0, at).ends_with("lcdr"));
}

/// The leaf of a name without its punctuation and affixes: "o_LCD_DB[4]" is "db", and the rest goes into
/// `hint`.
std::string bare_word(std::string_view lower, std::string_view leaf, NameHint& hint) {
    std::string word;
    for (std::size_t at = 0, end = 0; at < leaf.size(); at = std::max(end, at + 1)) {
        const auto same_kind = is_digit(leaf[at]) ? is_digit : is_letter;
        for (end = at; end < leaf.size() && same_kind(leaf[end]);)
            ++end;
        const std::string_view token = leaf.substr(at, end - at);
        if (token.empty())
            continue;
        if (is_digit(token[0]) && token.size() <= 2 && (!word.empty() || leaf.substr(0, at).ends_with('['))) {
            hint.number = std::stoi(std::string(token));
            hint.series = lower.substr(0, token.data() - lower.data());
        } else if (is_one_of(token, {"lcd", "clcd", "tlcd", "display", "disp", "hd"})) {
            hint.says_lcd = true;
        } else if (is_one_of(token, {"o", "out", "pin", "pad", "obuf"})) {
            hint.says_output = true;
        } else if (!is_digit(token[0]) &&
                   !is_one_of(token, {"io", "i", "tb", "sig", "wire", "reg", "text", "sf"})) {
            word += token;
        }
    }
    if (const std::size_t lcd = word.find("lcd");
        lcd <= 1 || (lcd != std::string::npos && lcd + 3 == word.size())) {
        word = lcd <= 1 ? word.substr(lcd + 3) : word.substr(0, lcd);
        hint.says_lcd = true;
    }
    if (word.ends_with("out")) {
        word.resize(word.size() - 3);
        hint.says_output = true;
    }
    return word;
}

PinMask control_named(std::string_view word, int number) {
    if (is_one_of(word, {"e", "en", "ena", "enb", "enable"}))
        return number == 2 ? pin::e2 : number <= 1 ? pin::e : 0;
    if (is_one_of(word, {"scl", "icscl", "cscl"}))
        return pin::scl;
    if (is_one_of(word, {"sda", "icsda", "csda"}))
        return pin::sda;
    if (number > 0)
        return 0; // A CPU has rs1 and rs2.
    if (is_one_of(word, {"rs", "regsel", "registerselect"}))
        return pin::rs;
    if (is_one_of(word, {"rw", "rnw", "rwn", "readwrite"}))
        return pin::rw;
    return word == "bl" ? pin::backlight : 0;
}

NameHint read_name(const std::string& name) {
    NameHint hint;
    const std::string lower = lower_case(name);
    std::size_t leaf_start = 0;
    for (std::size_t at = 0; at < lower.size(); ++at) {
        if (!ends_scope(lower, at))
            continue;
        leaf_start = at + 1;
        ++hint.depth;
    }
    std::string_view leaf = std::string_view(lower).substr(leaf_start);
    if (const std::size_t aside = leaf.find('('); aside != 0)
        leaf = trim(leaf.substr(0, aside));
    const std::string word = bare_word(lower, leaf, hint);
    hint.in_vector = leaf.ends_with(']');
    hint.is_data = hint.number >= 0 &&
                   (is_one_of(word, {"d", "db", "dat", "data", "databus", "bus", "dq", "nibble"}) ||
                    (word.empty() && hint.says_lcd) || (hint.says_output && word.starts_with("data")));
    // An analyser calls its channels D0, D1 and so on.
    hint.is_loose = hint.is_data && word == "d" && !hint.says_lcd && !hint.says_output && !hint.in_vector;
    if (hint.in_vector && hint.number > 0)
        return hint;
    hint.control = control_named(word, hint.number);
    if (hint.control == 0 && hint.number < 0) {
        hint.control = is_one_of(word, {"dc", "cd", "di", "commanddata", "datacommand", "cmddata"}) ? pin::rs
                       : is_one_of(word, {"strobe", "stb"})                                         ? pin::e
                       : is_one_of(word, {"wr", "wn"})                                              ? pin::rw
                                                                                                    : 0;
        hint.is_loose = hint.control != 0;
    }
    return hint;
}

struct Rival {
    double evidence;
    Wiring pins;
};

/// Every way that one series of numbered signals could be the data pins.
void add_data_rivals(const std::map<int, int>& bits, const std::vector<NameHint>& hints,
                     std::vector<Rival>& rivals) {
    const auto offer = [&](int first_number, int first_pin, double doubt) {
        Rival rival{-doubt, {}};
        for (int pin = first_pin; pin < 8; ++pin) {
            const auto found = bits.find(first_number + pin - first_pin);
            if (found == bits.end())
                return;
            rival.pins.channels[pin] = found->second;
        }
        rival.evidence += hints[bits.begin()->second].evidence(pin::bit(7));
        rivals.push_back(rival);
    };
    const int lowest = bits.begin()->first;
    const bool is_a_bus_worth = bits.size() == 4 ? lowest % 4 == 0 : bits.size() == 8 && lowest == 0;
    if (hints[bits.begin()->second].is_loose && !is_a_bus_worth)
        return;
    if (bits.size() >= 8)
        offer(lowest, 0, 0);
    if (bits.size() < 8 && lowest < 4)
        offer(4, 4, 0);
    offer(lowest, 4, 0.01);
}

} // namespace

double NameHint::evidence(PinMask pin) const {
    const bool as_data = (pin & pin::db) != 0;
    // A data pin has three or seven others to repeat what its name says, so it counts a quarter.
    const double share = as_data ? 0.25 : 1;
    const double own_name = is_loose ? 3 : 6;
    constexpr double named_for_another_pin = -4;
    const double lcd_in_name = control != 0 || is_data ? 3 : 1;
    constexpr double output_in_name = 1;
    constexpr double per_scope = -2;
    const bool fits = as_data ? is_data : control == pin || (control == pin::e2 && pin == pin::e);
    const bool misfits = !fits && !is_loose && (control != 0 || is_data);
    return (misfits ? named_for_another_pin : 0) +
           share * ((fits ? own_name : 0) + (says_lcd ? lcd_in_name : 0) +
                    (says_output ? output_in_name : 0) + per_scope * std::min(depth, 2));
}

std::vector<NameHint> read_names(const std::vector<std::string>& names) {
    std::vector<NameHint> hints(names.size());
    std::transform(names.begin(), names.end(), hints.begin(), read_name);
    int outermost = hints.empty() ? 0 : hints[0].depth;
    for (const NameHint& hint : hints)
        outermost = std::min(outermost, hint.depth);
    for (std::size_t at = 0; at < hints.size(); ++at) {
        hints[at].depth -= outermost;
        // Bit 0 of a wider vector is no control pin, whatever the vector is called.
        if (hints[at].in_vector && at + 1 < hints.size() && hints[at + 1].series == hints[at].series)
            hints[at].control = 0;
    }
    return hints;
}

std::vector<Wiring> wirings_by_name(const std::vector<NameHint>& hints, const Wiring& given) {
    std::map<PinMask, std::vector<Rival>> rivals;
    std::map<std::string, std::map<int, int>> series;
    for (int channel = 0; channel < static_cast<int>(hints.size()); ++channel) {
        const NameHint& hint = hints[channel];
        if (given.uses(channel))
            continue;
        if (hint.control != 0 && !hint.is_loose) {
            rivals[hint.control].emplace_back(Rival{hint.evidence(hint.control), {}}).pins[hint.control] =
                channel;
        } else if (hint.is_data) {
            series[hint.series][hint.number] = channel;
        }
    }
    for (const auto& entry : series)
        add_data_rivals(entry.second, hints, rivals[pin::db]);

    std::vector<Wiring> wirings{given};
    for (auto& [pins, list] : rivals) {
        if (list.empty() || (pins == pin::db ? given.has(pin::db_high) : given.has(pins)))
            continue;
        std::stable_sort(list.begin(), list.end(),
                         [](const Rival& a, const Rival& b) { return a.evidence > b.evidence; });
        list.resize(std::min(list.size(), (pins & (pin::db | pin::rs | pin::e)) != 0 ? most_rivals : 1));
        std::vector<Wiring> longer;
        for (const Wiring& wiring : wirings) {
            for (const Rival& rival : list) {
                Wiring& both = longer.emplace_back(wiring);
                for (std::size_t bit = 0; bit < both.channels.size(); ++bit) {
                    if (both.channels[bit] == Wiring::none)
                        both.channels[bit] = rival.pins.channels[bit];
                }
            }
        }
        wirings = std::move(longer);
    }
    return wirings;
}

} // namespace lcdsim
