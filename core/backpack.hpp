#pragma once

#include "core/i2c.hpp"
#include "core/pins.hpp"

#include <optional>
#include <span>

namespace lcdsim {

enum class Expander : std::uint8_t { Pcf8574, Mcp23008, Hc595 };

/// A backpack board: its expander, and which output goes to which LCD pin.
struct BackpackMap {
    static constexpr int none = -1;

    std::string_view name;
    std::string_view boards;
    Expander expander;
    std::uint8_t default_address;
    int rs;
    int rw; ///< `none` where R/W is grounded.
    int e;
    std::array<int, 4> data; ///< DB4 to DB7.
    int backlight;
    bool backlight_active_high;

    /// The LCD's pins when the expander outputs `port`.
    Pins to_pins(std::uint8_t port) const;
    /// The byte that gives `pins`; an undriven pin is written as 1.
    std::uint8_t to_port(Pins pins) const;
    bool accepts(std::uint8_t address) const;
};

std::span<const BackpackMap> backpack_maps();
/// Null if there is no such map.
const BackpackMap* find_backpack_map(std::string_view name);

namespace mcp23008 {
inline constexpr std::uint8_t iodir = 0x00;
inline constexpr std::uint8_t ipol = 0x01;
inline constexpr std::uint8_t iocon = 0x05;
inline constexpr std::uint8_t gppu = 0x06;
inline constexpr std::uint8_t gpio = 0x09;
inline constexpr std::uint8_t olat = 0x0A;
} // namespace mcp23008

/// Whose answers are on SDA.
enum class Answers : std::uint8_t {
    Own,
    Recorded, ///< A real expander's, so this one stays off the wire, and is there only if that one
              ///< acknowledged.
    Assumed,  ///< The same, but it is taken to be there.
};

/// An expander at the level of its serial wires.
class Backpack {
public:
    Backpack(const BackpackMap& map, std::uint8_t address);

    /// `wires` has the host's levels of SCL, SDA and LATCH; `lcd_output` is what the LCD drives on DB.
    /// False if it has just been called, and the recording shows no acknowledge.
    bool set_wires(PinMask wires, Pins lcd_output, Answers answers);

    /// What the expander drives on the LCD's pins.
    Pins pins() const { return pins_; }
    bool pulls_sda_low() const { return pulls_sda_; }
    const BackpackMap& map() const { return *map_; }
    std::uint8_t address() const { return address_; }

    /// For a stand-in that answers to whichever address is called.
    void move_to(std::uint8_t address) { address_ = address; }

private:
    void shift(PinMask wires);
    void answer(Pins lcd_output);
    void accept(Answers answers);
    void write_register(std::uint8_t byte);
    std::uint8_t read_port(Pins lcd_output) const;
    void step_pointer();
    void output(std::uint8_t port);

    const BackpackMap* map_;
    I2cDecoder decoder_;
    Pins pins_;
    std::array<std::uint8_t, 11> registers_{};
    std::optional<std::uint8_t> pointer_write_;
    PinMask wires_ = pin::serial;
    std::uint8_t address_;
    std::uint8_t port_ = 0;
    std::uint8_t pointer_ = 0;
    std::uint8_t shifter_ = 0;
    bool selected_ = false;
    bool pulls_sda_ = false;
};

} // namespace lcdsim
