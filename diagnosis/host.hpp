// What a source knows of the processor behind the pins, for the few rules that need it.
#pragma once

#include "core/pins.hpp"
#include "diagnosis/site.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace lcdsim {

/// Something in the MCU has a pin that the module is wired to.
struct TakenPin {
    PinMask lcd_pin;
    std::string host_pin;
    std::string_view owner;
    std::string_view cure;
    bool is_certain; ///< Otherwise it depends on fuses that are not known, and the run goes on as if not.
};

struct HostCrash {
    std::string what; ///< "wrote outside RAM".
    std::string cure = "look there for a bad pointer, a stack that has outgrown RAM, or a program that "
                       "does not end in a loop";
};

struct HostEvent {
    Site site;
    std::variant<TakenPin, HostCrash> what;
};

/// What the firmware is doing, when it is not using the module.
struct HostWait {
    enum class Kind : std::uint8_t {
        Time,   ///< It may only need longer.
        Input,  ///< A pin, a voltage or the serial port.
        Ended,  ///< It has nothing more to do.
        Device, ///< On I2C or SPI.
        Never,  ///< What it waits for cannot come.
    };

    Kind kind;
    std::string what; ///< To follow "the firmware".
    std::string cure{};
    Origin origin = Origin::Unknown;
};

/// Nothing, if the firmware has crashed.
using HostInquiry = std::function<std::optional<HostWait>()>;

} // namespace lcdsim
