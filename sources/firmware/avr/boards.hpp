#pragma once

#include "sources/firmware/avr/register_map.hpp"

#include <cstdint>
#include <string_view>

namespace lcdsim {

/// An Arduino. Each runs at 16 MHz, from a crystal.
struct ArduinoBoard {
    std::string_view name;
    std::string_view mcu;
    std::string_view pins; ///< The port pin of each Arduino pin, in order.
    std::size_t first_analog;
    std::string_view build_name; ///< For Arduino's build tools.

    /// `no_pin` past the last.
    int pin(std::size_t number) const;
};

inline constexpr std::int64_t arduino_clock = 16'000'000;

/// Throws InputError.
const ArduinoBoard& find_board(std::string_view name);

/// The board that has a part of this family; null if there is none.
const ArduinoBoard* board_with(const AvrPart& part);

} // namespace lcdsim
