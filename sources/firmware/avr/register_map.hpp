#pragma once

#include "sources/firmware/avr/parts.hpp"

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim {

/// Pins are numbered port by port: PA0 is 0 and PB0 is 8, up to port L.
inline constexpr int port_count = 12;
inline constexpr int mcu_pin_count = 8 * port_count;
inline constexpr int no_pin = -1;

std::string mcu_pin_name(int pin);

/// For "B4".
constexpr int port_pin(std::string_view name) {
    return (name[0] - 'A') * 8 + name[1] - '0';
}

/// In the data space; 0 stands for a register that the part lacks.
using Address = std::uint16_t;

struct Bit {
    Address address = 0;
    std::uint8_t mask = 0;

    explicit operator bool() const { return address != 0; }
};

/// A part's registers, bits, vectors and pins, by their names.
class RegisterMap {
public:
    explicit RegisterMap(const AvrPart& part);

    Address address(std::string_view name) const;
    Bit bit(std::string_view name) const;
    /// The interrupt that this flag raises; 0 if there is none.
    int vector(std::string_view flag) const;
    /// The reverse; empty if lcdsim never raises it.
    std::string_view flag_of_vector(int vector) const;
    /// Empty if the part lacks the function.
    std::span<const int> pins(std::string_view function) const;
    /// `no_pin` if there is none.
    int pin(std::string_view function, std::size_t index = 0) const;

    /// Empty where there is no register.
    std::string_view name_at(Address address) const;

private:
    void read_registers(std::string_view text, std::string_view ports);
    void read_bits(std::string_view text);
    void read_pins(std::string_view text);

    std::map<std::string_view, Address> addresses_;
    std::map<Address, std::string_view> names_;
    std::map<std::string_view, Bit> bits_;
    std::map<std::string_view, std::vector<int>> pins_;
    std::vector<std::string_view> vectors_;
};

} // namespace lcdsim
