#include "sources/wiring/pin_names.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <map>

namespace lcdsim {
namespace {

constexpr std::size_t most_rivals = 4;

/// A signal's name without its scope, punctuation and affixes: "tb.o_LCD_DB[4]" is "db" and 4.
struct Stem {
    std::string word;
    int index = -1;
    int rank = 0;
    std::string bus; ///< The whole name but for the index.
};

Stem stem_of(const std::string& name) {
    Stem stem;
    const std::string lower = lower_case(name);
    std::string_view leaf = std::string_view(lower).substr(lower.rfind('.') + 1);
    if (const std::size_t aside = leaf.find('('); aside != 0)
        leaf = trim(leaf.substr(0, aside));
    stem.rank = -static_cast<int>(std::count(lower.begin(), lower.end(), '.'));
    for (std::size_t at = 0, end = 0; at < leaf.size(); at = std::max(end, at + 1)) {
        const auto same_kind = is_digit(leaf[at]) ? is_digit : is_letter;
        for (end = at; end < leaf.size() && same_kind(leaf[end]);)
            ++end;
        const std::string_view token = leaf.substr(at, end - at);
        if (token.empty())
            continue;
        if (is_digit(token[0]) && token.size() <= 2 && !stem.word.empty()) {
            stem.index = std::stoi(std::string(token));
            stem.bus = lower.substr(0, token.data() - lower.data());
        } else if (token == "lcd" || token == "display" || token == "disp" || token == "hd") {
            stem.rank += 20;
        } else if (token == "o" || token == "out" || token == "pin") {
            stem.rank += 10;
        } else if (!is_digit(token[0]) && token != "io" && token != "i") {
            stem.word += token;
        }
    }
    if (stem.word.starts_with("lcd")) {
        stem.word.erase(0, 3);
        stem.rank += 20;
    }
    if (stem.word.ends_with("out")) {
        stem.word.resize(stem.word.size() - 3);
        stem.rank += 10;
    }
    return stem;
}

PinMask control_pin(const Stem& stem) {
    const auto is = [&](std::initializer_list<std::string_view> words) {
        return std::find(words.begin(), words.end(), stem.word) != words.end();
    };
    if (is({"e", "en", "ena", "enable"}))
        return stem.index == 2 ? pin::e2 : stem.index == -1 || stem.index == 1 ? pin::e : 0;
    if (is({"rs", "regsel", "registerselect"}))
        return pin::rs;
    if (is({"rw", "rnw", "readwrite"}))
        return pin::rw;
    if (is({"scl", "icscl", "cscl"}))
        return pin::scl;
    if (is({"sda", "icsda", "csda"}))
        return pin::sda;
    return stem.word == "bl" && stem.index == -1 ? pin::backlight : 0;
}

struct Rival {
    int rank;
    Wiring pins;
};

/// Every way that one bus of numbered signals could be the data pins.
void add_data_rivals(const std::map<int, int>& bits, const Stem& stem, std::vector<Rival>& rivals) {
    const auto offer = [&](int first_index, int first_pin, int penalty) {
        Wiring wiring;
        for (int pin = first_pin; pin < 8; ++pin) {
            const auto found = bits.find(first_index + pin - first_pin);
            if (found == bits.end())
                return;
            wiring.channels[pin] = found->second;
        }
        rivals.push_back({stem.rank - penalty, wiring});
    };
    const int lowest = bits.begin()->first;
    // An analyser calls its channels D0, D1 and so on, so a bare D counts only for exactly a bus's worth.
    if (stem.word == "d" && stem.rank <= 0 &&
        !(bits.size() == 4 ? lowest % 4 == 0 : bits.size() == 8 && lowest == 0))
        return;
    if (bits.size() >= 8)
        offer(0, 0, 0);
    if (bits.size() < 8 || lowest > 0)
        offer(4, 4, 0);
    offer(0, 4, 1);
}

} // namespace

std::vector<Wiring> wirings_by_name(const std::vector<std::string>& names, const Wiring& given) {
    std::map<PinMask, std::vector<Rival>> rivals;
    std::map<std::string, std::pair<Stem, std::map<int, int>>> buses;
    for (int channel = 0; channel < static_cast<int>(names.size()); ++channel) {
        if (given.uses(channel))
            continue;
        const Stem stem = stem_of(names[channel]);
        const Words data_words{"d", "db", "dat", "data", "databus", "bus", "dq", "nibble"};
        if (const PinMask pin = control_pin(stem); pin != 0) {
            rivals[pin].emplace_back(Rival{stem.rank, {}}).pins[pin] = channel;
        } else if (stem.index >= 0 && std::count(data_words.begin(), data_words.end(), stem.word) > 0) {
            buses[stem.bus].first = stem;
            buses[stem.bus].second[stem.index] = channel;
        }
    }
    for (const auto& entry : buses)
        add_data_rivals(entry.second.second, entry.second.first, rivals[pin::db]);

    std::vector<Wiring> wirings{given};
    for (auto& [pins, list] : rivals) {
        if (list.empty() || (pins == pin::db ? given.has(pin::db_high) : given.has(pins)))
            continue;
        std::stable_sort(list.begin(), list.end(),
                         [](const Rival& a, const Rival& b) { return a.rank > b.rank; });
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

Wiring parse_pins(std::string_view text, const std::function<std::vector<int>(std::string_view)>& resolve) {
    Wiring wiring;
    const auto assign = [&](PinMask pin, int channel, std::string_view signal) {
        if (wiring[pin] != Wiring::none)
            refuse("{} is given twice", pin::names[std::countr_zero(pin)]);
        if (wiring.uses(channel))
            refuse("{} is on two pins", in_quotes(signal));
        wiring[pin] = channel;
    };
    for (const std::string_view item : split(text, ',')) {
        if (trim(item).empty())
            continue;
        const std::size_t equals = item.find('=');
        if (equals == std::string_view::npos)
            refuse("{} is not PIN=SIGNAL, like RS=PB4", in_quotes(item));
        const std::string pin_name = upper_case(trim(item.substr(0, equals)));
        const std::string_view signal = trim(item.substr(equals + 1));
        const PinMask pin = pin_name == "DB" ? pin::db : parse_pin_name(pin_name);
        const std::vector<int> channels = resolve(signal);
        if (pin != pin::db && channels.size() != 1)
            refuse("{} has {} bits, and {} is one pin; name a bit, like {}[0]", in_quotes(signal),
                   channels.size(), pin_name, signal);
        if (pin == pin::db && channels.size() != 4 && channels.size() != 8)
            refuse("DB needs a vector of 4 or 8 bits, and {} has {}", in_quotes(signal), channels.size());
        for (std::size_t bit = 0; bit < channels.size(); ++bit)
            assign(pin == pin::db ? pin::bit(8 - channels.size() + bit) : pin, channels[bit], signal);
    }
    return wiring;
}

std::vector<int> find_signal(const std::vector<std::string>& names, std::string_view wanted) {
    if (const auto exact = std::find(names.begin(), names.end(), wanted); exact != names.end())
        return {static_cast<int>(exact - names.begin())};
    std::string target = lower_case(wanted);
    if (target.ends_with(']') && target.find(':') != std::string::npos)
        target = trim(std::string_view(target).substr(0, target.rfind('[')));
    std::map<std::string, std::map<long, int>> matches;
    for (int channel = 0; channel < static_cast<int>(names.size()); ++channel) {
        const std::string name = lower_case(names[channel]);
        const std::size_t bracket =
            name.ends_with(']') && !target.ends_with(']') ? name.rfind('[') : std::string::npos;
        const std::string whole = name.substr(0, bracket);
        if (whole != target && !whole.ends_with("." + target))
            continue;
        matches[whole][bracket == std::string::npos ? 0 : std::strtol(&name[bracket + 1], nullptr, 10)] =
            channel;
    }
    if (matches.empty())
        refuse("there is no signal {}; the signals are {}", in_quotes(wanted), list_signals(names));
    // The outermost scope holds the pins; the inner ones are their aliases or sources.
    const auto depth = [](const auto& match) {
        return std::count(match.first.begin(), match.first.end(), '.');
    };
    const auto best = std::min_element(matches.begin(), matches.end(),
                                       [&](const auto& a, const auto& b) { return depth(a) < depth(b); });
    for (const auto& match : matches) {
        if (match.first != best->first && depth(match) == depth(*best))
            refuse("{} could be {} or {}; give its scope", in_quotes(wanted), best->first, match.first);
    }
    std::vector<int> channels;
    for (const auto& bit : best->second)
        channels.push_back(bit.second);
    return channels;
}

std::string list_signals(const std::vector<std::string>& names) {
    constexpr std::size_t most_listed = 60;
    Words listed;
    for (const std::string_view name : names) {
        const std::string_view whole = name.ends_with(']') ? name.substr(0, name.rfind('[')) : name;
        if (listed.empty() || listed.back() != whole)
            listed.push_back(whole);
    }
    const std::size_t more = listed.size() - std::min(listed.size(), most_listed);
    listed.resize(listed.size() - more);
    return listed.empty() ? "none" : join(listed, ", ") + (more > 0 ? fmt::format(" and {} more", more) : "");
}

} // namespace lcdsim
