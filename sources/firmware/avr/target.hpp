#pragma once

#include "diagnosis/report.hpp"
#include "sources/firmware/avr/boards.hpp"
#include "sources/firmware/avr/peripherals/system_control.hpp"
#include "sources/firmware/image.hpp"
#include "sources/setup.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace lcdsim {

/// The chip that an image runs on.
struct Target {
    std::string mcu; ///< As the user or the image names it.
    const AvrPart* part = nullptr;
    const ArduinoBoard* board = nullptr;
    Fusing fusing;
    bool knows_fuses = false;    ///< From the image, or as an Arduino has them.
    bool knows_clock = false;    ///< Better than by a guess.
    bool is_certain = true;      ///< Of the part.
    bool has_bootloader = false; ///< Arduino's, which turns the watchdog off after a reset.
    std::vector<Assumption> assumed;

    /// "PB4", or with a board or Arduino's core "12", "D12" or "A4". Throws InputError.
    int parse_pin(std::string_view name) const;
    /// The pin with the next number on the Arduino that has this MCU; negative if there is none.
    int next_on_header(int pin) const;
};

/// From the options and the image: one, or the likely ones in order. Throws InputError.
std::vector<Target> choose_targets(const Setup& setup, const FirmwareImage& image);

} // namespace lcdsim
