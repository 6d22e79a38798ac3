#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace lcdsim {

/// What a part puts on one of the host's pins.
enum class Pull : std::uint8_t { None, ResistorDown, ResistorUp, Low, High };

/// A processor as the parts around it see it. It numbers its pins and channels as it likes.
class BoardHost {
public:
    virtual ~BoardHost() = default;

    /// These throw InputError for a name that it lacks.
    virtual int parse_pin(std::string_view name) const = 0;
    virtual int parse_channel(std::string_view name) const = 0;

    /// SCL and SDA of the bus that I2C parts join unless they are given pins.
    virtual std::optional<std::array<int, 2>> i2c_pins() const = 0;
    /// Whether something that is no part, such as the backpack, answers there.
    virtual bool has_i2c_address(std::uint8_t address) const = 0;

    /// No level for an input.
    virtual std::optional<bool> output(int pin) const = 0;
    virtual void pull(int pin, Pull pull) = 0;
    /// `share` is of the supply.
    virtual void set_channel(int channel, double share) = 0;
    /// The board has bytes for the serial port.
    virtual void serial_arrives() = 0;
};

} // namespace lcdsim
