#include "sources/wiring/pins_option.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <map>

namespace lcdsim {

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
        if (whole != target && !whole.ends_with("." + target) && !whole.ends_with("/" + target))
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
