#include "sources/wiring/not_found.hpp"

#include "sources/wiring/backpack_search.hpp"
#include "sources/wiring/parallel_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

std::string first_row(const Registers& registers) {
    std::string row(registers.ddram.begin(), registers.ddram.begin() + 20);
    std::replace_if(
        row.begin(), row.end(), [](char code) { return code < ' ' || code > '}'; }, '?');
    return std::string(trim(row));
}

std::string what_names_say(const Clues& clues) {
    const Wiring named = wirings_by_name(clues.hints, clues.given)[0].only(pin::db | pin::rs | pin::e);
    if (named.wired() == 0)
        return "";
    Words missing;
    for (const auto& [pins, name] :
         {std::pair{pin::rs, "RS"}, {pin::e, "E"}, {pin::db_high, "the data pins"}}) {
        if (!named.has(pins))
            missing.emplace_back(name);
    }
    return fmt::format("; the names give {}, and lack {}", named.describe(clues.survey.names()),
                       join(missing, " and "));
}

std::string what_moves(const Clues& clues, const Candidates& tried) {
    const std::vector<Survey::Channel>& channels = clues.survey.channels;
    if (const std::vector<Wiring> buses = search_i2c(clues); !buses.empty()) {
        const Wiring& bus = buses.front();
        std::vector<std::string> addresses;
        for (const std::uint8_t address : i2c_addresses(clues.survey, bus))
            addresses.push_back(fmt::format("0x{:02X}", address));
        if (!addresses.empty() && addresses.size() <= 8)
            return fmt::format("{} and {} carry I2C traffic to {}, but none of it suits a backpack or a "
                               "controller that speaks I2C",
                               channels[bus[pin::scl]].name, channels[bus[pin::sda]].name,
                               join(addresses, ", "));
    }
    const auto moving = std::count_if(channels.begin(), channels.end(), [](const Survey::Channel& channel) {
        return channel.changes.size() > 2;
    });
    const std::vector<int> enables = likely_enables(clues);
    if (enables.empty())
        return "no signal pulses as E would";
    if (moving < 5)
        return fmt::format(
            "only {} move, where a bus has RS, E and four data pins; nor are they I2C or a shift register",
            counted(moving, "signal"));
    if (tried.empty() || tried[0].wiring.backpack)
        return fmt::format("{} pulses, but too few signals move with it to make a bus",
                           channels[enables[0]].name);
    if (tried[0].verdict.initialises && tried[0].verdict.trial.was_set_up)
        return fmt::format(
            "the traffic is too little to be sure of; the nearest fit is --pins {}, which shows \"{}\"",
            tried[0].wiring.describe(clues.survey.names()), first_row(tried[0].verdict.trial.registers));
    return fmt::format("{} pulses most like E, but the signals that move with it carry neither an "
                       "initialisation nor addressed text at an LCD's pace",
                       channels[tried[0].wiring[pin::e]].name);
}

} // namespace

std::string describe_choice(const std::vector<std::pair<std::string, Verdict>>& ways) {
    std::string text = "the wiring is ambiguous; choose one of";
    for (const auto& [options, verdict] : ways)
        text += fmt::format("\n  {}\n      which shows \"{}\"", options, first_row(verdict.trial.registers));
    return text;
}

std::string describe_not_found(const Clues& clues, const Candidates& tried) {
    return what_moves(clues, tried) + what_names_say(clues);
}

} // namespace lcdsim
