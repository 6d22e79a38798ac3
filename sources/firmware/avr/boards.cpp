#include "sources/firmware/avr/boards.hpp"

#include "support/error.hpp"
#include "support/quantity.hpp"

#include <algorithm>

namespace lcdsim {

struct Board {
    std::string_view name;
    std::string_view mcu;
    std::string_view pins; ///< The port pin of each Arduino pin, in order.
    std::size_t first_analog;
};

namespace {

constexpr std::int64_t arduino_clock = 16'000'000;
constexpr std::string_view uno_pins = "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5";

constexpr std::array<Board, 3> boards{{
    {"uno", "atmega328p", uno_pins, 14},
    {"nano", "atmega328p", uno_pins, 14},
    {"mega", "atmega2560",
     "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 C7 C6 C5 C4 "
     "C3 C2 C1 C0 "
     "D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0 F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7",
     54},
}};

int port_pin(std::string_view name) {
    return (name[0] - 'A') * 8 + name[1] - '0';
}

} // namespace

std::string mcu_pin_name(int pin) {
    return fmt::format("P{:c}{}", 'A' + pin / 8, pin % 8);
}

int Target::parse_pin(std::string_view name) const {
    const std::string upper = upper_case(name);
    if (upper.size() == 3 && upper[0] == 'P' && upper[1] >= 'A' && upper[1] < 'A' + port_count &&
        upper[2] >= '0' && upper[2] <= '7') {
        return port_pin(std::string_view(upper).substr(1));
    }
    const std::string_view digits =
        std::string_view(upper).substr(upper.starts_with('D') || upper.starts_with('A') ? 1 : 0);
    if (digits.empty() || digits.size() > 2 || !std::all_of(digits.begin(), digits.end(), is_digit))
        refuse("{} is not a pin; write it like PB4", in_quotes(name));
    if (board == nullptr)
        refuse("{} is an Arduino pin number, which needs --board uno, nano or mega; or write it like PB4",
               in_quotes(name));
    const Words pins = split_words(board->pins);
    const std::size_t number = parse_integer(digits, 99) + (upper[0] == 'A' ? board->first_analog : 0);
    if (number >= pins.size())
        refuse("the {} has no digital pin {}", board->name, upper);
    return port_pin(pins[number]);
}

int Target::next_on_header(int pin) const {
    const Words pins =
        split_words(boards[mcu.find("2560") != std::string::npos || mcu == "atmega1280" ? 2 : 0].pins);
    const auto found = std::find_if(pins.begin(), pins.end() - 1,
                                    [pin](std::string_view name) { return port_pin(name) == pin; });
    return found == pins.end() - 1 ? -1 : port_pin(found[1]);
}

std::array<int, 2> Target::twi_pins() const {
    const auto among = [this](std::initializer_list<std::string_view> families) {
        return std::any_of(families.begin(), families.end(),
                           [this](std::string_view family) { return mcu.starts_with(family); });
    };
    if (among({"atmega8", "atmega48", "atmega168", "atmega328"}))
        return {port_pin("C5"), port_pin("C4")};
    if (among({"atmega1284"}) || (among({"atmega16", "atmega32", "atmega644"}) && !among({"atmega32u"})))
        return {port_pin("C0"), port_pin("C1")};
    return {port_pin("D0"), port_pin("D1")};
}

Target choose_target(const Setup& setup, const FirmwareImage& image, std::string& assumed) {
    Target target;
    if (!setup.board.empty()) {
        target.board = std::find_if(boards.begin(), boards.end(),
                                    [&](const Board& board) { return board.name == setup.board; });
        if (target.board == boards.end())
            refuse("unknown board {}; {}", in_quotes(setup.board), suggest(setup.board, names_of(boards)));
    }
    target.mcu = !setup.mcu.empty()        ? setup.mcu
                 : !image.mcu.empty()      ? image.mcu
                 : target.board != nullptr ? std::string(target.board->mcu)
                                           : "";
    if (target.board != nullptr && setup.mcu.empty() &&
        (target.mcu.find("2560") == std::string::npos) != (target.board->name != "mega") &&
        target.mcu != "atmega1280") {
        refuse("it was built for the {}, but the {} has an {}; correct --board, or insist with --mcu",
               printable(target.mcu), target.board->name, target.board->mcu);
    }
    std::vector<std::string> guesses;
    if (target.mcu.empty())
        guesses.push_back("an " + (target.mcu = "atmega328p") + " (--mcu)");
    const std::optional<std::int64_t> stated =
        image.clock >= 1000 && image.clock <= 100'000'000 ? image.clock : std::nullopt;
    if (!setup.clock && !stated && target.board == nullptr)
        guesses.emplace_back("a clock of 16 MHz (--clock)");
    target.clock =
        setup.clock.value_or(target.board != nullptr ? arduino_clock : stated.value_or(arduino_clock));
    assumed = join(guesses, " and ");
    return target;
}

} // namespace lcdsim
