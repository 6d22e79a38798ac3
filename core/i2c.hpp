#pragma once

#include <cstdint>

namespace lcdsim {

/// Follows SCL and SDA and says what each change means. It drives nothing.
class I2cDecoder {
public:
    enum class Event : std::uint8_t {
        None,
        Start,
        Stop,
        ClockFell,   ///< The moment for a target to change SDA.
        Acknowledge, ///< SCL rose for the ninth bit of `byte()`.
    };

    Event step(bool scl, bool sda);

    /// Bits of the current byte clocked so far, 0 to 8.
    int bits() const { return bits_; }
    std::uint8_t byte() const { return byte_; }
    /// Whether `byte()` is the first of its transfer.
    bool is_address() const { return bytes_ == 0; }
    bool acknowledged() const { return acknowledged_; }
    /// From the end of the address byte on.
    std::uint8_t address() const { return header_ >> 1; }
    bool reading() const { return (header_ & 1) != 0; }
    /// Whether the last Start or Stop came where one may: not inside a byte.
    bool well_framed() const { return well_framed_; }

private:
    Event clock_rose(bool sda);

    int bits_ = 0;
    std::uint64_t bytes_ = 0;
    std::uint8_t byte_ = 0;
    std::uint8_t header_ = 0;
    bool scl_ = true;
    bool sda_ = true;
    bool active_ = false;
    bool acknowledged_ = false;
    bool well_framed_ = true;
};

} // namespace lcdsim
