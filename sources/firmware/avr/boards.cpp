#include "sources/firmware/avr/boards.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <string_view>

namespace lcdsim {
namespace {

constexpr std::string_view uno_pins = "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5";

constexpr std::array<ArduinoBoard, 4> boards{{
    {"uno", "atmega328p", uno_pins, 14, "arduino:avr:uno"},
    {"nano", "atmega328p", uno_pins, 14, "arduino:avr:nano:cpu=atmega328"},
    {"mega", "atmega2560",
     "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 C7 C6 C5 C4 "
     "C3 C2 C1 C0 D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0 F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 "
     "K6 K7",
     54, "arduino:avr:mega:cpu=atmega2560"},
    {"leonardo", "atmega32u4", "D2 D3 D1 D0 D4 C6 D7 E6 B4 B5 B6 B7 D6 C7 B3 B1 B2 B0 F7 F6 F5 F4 F1 F0", 18,
     "arduino:avr:leonardo"},
}};

} // namespace

int ArduinoBoard::pin(std::size_t number) const {
    return 3 * number < pins.size() ? port_pin(pins.substr(3 * number, 2)) : no_pin;
}

const ArduinoBoard& find_board(std::string_view name) {
    const auto* const found = std::find_if(boards.begin(), boards.end(),
                                           [&](const ArduinoBoard& board) { return board.name == name; });
    if (found == boards.end())
        refuse("unknown board {}; {}", in_quotes(name), suggest(name, names_of(boards)));
    return *found;
}

const ArduinoBoard* board_with(const AvrPart& part) {
    const auto* const found = std::find_if(boards.begin(), boards.end(), [&](const ArduinoBoard& board) {
        return find_avr_part(board.mcu)->family == part.family;
    });
    return found == boards.end() ? nullptr : found;
}

} // namespace lcdsim
