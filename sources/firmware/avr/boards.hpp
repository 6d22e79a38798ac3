#pragma once

#include "sources/firmware/image.hpp"
#include "sources/setup.hpp"

namespace lcdsim {

/// Pins are numbered port by port: PA0 is 0 and PB0 is 8, up to port L.
inline constexpr int port_count = 12;
inline constexpr int mcu_pin_count = 8 * port_count;
std::string mcu_pin_name(int pin);

struct Board;

/// The MCU that an image runs on.
struct Target {
    std::string mcu;
    std::int64_t clock = 0;
    const Board* board = nullptr;

    /// "PB4", or with a board "12", "D12" or "A4". Throws InputError.
    int parse_pin(std::string_view name) const;
    /// The pin with the next number on the Arduino that has this MCU; negative if there is none.
    int next_on_header(int pin) const;
    /// SCL and SDA of the hardware TWI.
    std::array<int, 2> twi_pins() const;
};

/// From the options and the image, with a note for what had to be assumed. Throws InputError.
Target choose_target(const Setup& setup, const FirmwareImage& image, std::string& assumed);

} // namespace lcdsim
