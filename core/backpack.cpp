#include "core/backpack.hpp"

#include <utility>

namespace lcdsim {
namespace {

constexpr int none = BackpackMap::none;

// The maps are those documented by duinoWitchery's hd44780 and by Adafruit's driver.
constexpr std::array<BackpackMap, 7> backpack_table{{
    {"pcf8574",
     "YwRobot, DFRobot, SainSmart, Funduino",
     Expander::Pcf8574,
     0x27,
     0,
     1,
     2,
     {4, 5, 6, 7},
     3,
     true},
    {"pcf8574a", "the same boards with a PCF8574A", Expander::Pcf8574, 0x3F, 0, 1, 2, {4, 5, 6, 7}, 3, true},
    {"pcf8574-lcm1602", "Robot Arduino LCM1602", Expander::Pcf8574, 0x27, 0, 1, 2, {4, 5, 6, 7}, 3, false},
    {"pcf8574-mjkdz", "mjkdz, GY-I2CLCD", Expander::Pcf8574, 0x20, 6, 5, 4, {0, 1, 2, 3}, 7, false},
    {"pcf8574-lcdxio", "ElectroFun LCDXIO", Expander::Pcf8574, 0x20, 4, 5, 6, {0, 1, 2, 3}, 7, false},
    {"mcp23008", "Adafruit 292 over I2C", Expander::Mcp23008, 0x20, 1, none, 2, {3, 4, 5, 6}, 7, true},
    {"74hc595", "Adafruit 292 over SPI", Expander::Hc595, 0, 1, none, 2, {6, 5, 4, 3}, 7, true},
}};

/// Calls `visit(expander bit, LCD pin)` for each wire of the board.
template <typename Visit>
void for_each_wire(const BackpackMap& map, const Visit& visit) {
    visit(map.rs, pin::rs);
    visit(map.e, pin::e);
    visit(map.backlight, pin::backlight);
    if (map.rw != none)
        visit(map.rw, pin::rw);
    for (std::size_t bit = 0; bit < 4; ++bit)
        visit(map.data[bit], pin::bit(4 + bit));
}

} // namespace

Pins BackpackMap::to_pins(std::uint8_t port) const {
    if (!backlight_active_high)
        port ^= static_cast<std::uint8_t>(1U << backlight);
    Pins pins = Pins{}.with(pin::rw, 0);
    for_each_wire(*this,
                  [&](int bit, PinMask lcd_pin) { pins = pins.with_all(lcd_pin, (port >> bit & 1) != 0); });
    // A PCF8574's high is a weak pull-up, which the LCD overrides in a read.
    return expander == Expander::Pcf8574 && pins.high(pin::rw) ? pins.released(pins.level & pin::db) : pins;
}

std::uint8_t BackpackMap::to_port(Pins pins) const {
    unsigned port = 0;
    for_each_wire(
        *this, [&](int bit, PinMask lcd_pin) { port |= (pins.pulled_up() & lcd_pin) != 0 ? 1U << bit : 0; });
    return static_cast<std::uint8_t>(backlight_active_high ? port : port ^ 1U << backlight);
}

bool BackpackMap::accepts(std::uint8_t address) const {
    const int block = address & 0x78;
    return expander != Expander::Hc595 && (block == 0x20 || (block == 0x38 && expander == Expander::Pcf8574));
}

std::span<const BackpackMap> backpack_maps() {
    return backpack_table;
}

const BackpackMap* find_backpack_map(std::string_view name) {
    for (const BackpackMap& map : backpack_table) {
        if (map.name == name)
            return &map;
    }
    return nullptr;
}

Backpack::Backpack(const BackpackMap& map, std::uint8_t address) : map_(&map), address_(address) {
    registers_[mcp23008::iodir] = 0xFF;
    // A PCF8574 powers up high, an MCP23008 as inputs. A 74HC595 is undefined; low is our choice.
    output(map.expander == Expander::Pcf8574 ? 0xFF : 0);
}

bool Backpack::set_wires(PinMask wires, Pins lcd_output, Answers answers) {
    if (map_->expander == Expander::Hc595) {
        shift(wires);
        return true;
    }
    switch (decoder_.step((wires & pin::scl) != 0, (wires & pin::sda) != 0 && !pulls_sda_)) {
    case I2cDecoder::Event::Start:
    case I2cDecoder::Event::Stop:
        selected_ = pulls_sda_ = false;
        pointer_write_.reset();
        break;
    case I2cDecoder::Event::ClockFell:
        if (answers == Answers::Own)
            answer(lcd_output);
        break;
    case I2cDecoder::Event::Acknowledge:
        accept(answers);
        return selected_ || !decoder_.is_address() || decoder_.address() != address_;
    case I2cDecoder::Event::None: break;
    }
    return true;
}

void Backpack::shift(PinMask wires) {
    const unsigned rose = wires & ~std::exchange(wires_, wires);
    if ((rose & pin::latch) != 0)
        output(shifter_);
    if ((rose & pin::scl) != 0)
        shifter_ = static_cast<std::uint8_t>(shifter_ << 1 | ((wires & pin::sda) != 0 ? 1 : 0));
}

void Backpack::answer(Pins lcd_output) {
    const int bits = decoder_.bits();
    if (decoder_.is_address()) {
        pulls_sda_ = bits == 8 && decoder_.address() == address_;
    } else if (!selected_ || !decoder_.reading()) {
        pulls_sda_ = selected_ && bits == 8;
    } else {
        if (bits == 0)
            shifter_ = read_port(lcd_output);
        pulls_sda_ = bits < 8 && (shifter_ >> (7 - bits) & 1) == 0;
    }
}

// Outputs change as SCL rises for the acknowledge (PCF8574 datasheet, page 13), for every byte of a transfer.
void Backpack::accept(Answers answers) {
    if (decoder_.is_address()) {
        selected_ =
            decoder_.address() == address_ && (answers != Answers::Recorded || decoder_.acknowledged());
    } else if (selected_ && decoder_.reading()) {
        if (answers != Answers::Own && map_->expander == Expander::Pcf8574 && pins_.high(pin::rw)) {
            const Pins seen = map_->to_pins(decoder_.byte());
            pins_ = pins_.with(pin::db_high, seen.pulled_up());
        }
        step_pointer();
        selected_ = decoder_.acknowledged();
    } else if (selected_ && map_->expander == Expander::Pcf8574) {
        output(decoder_.byte());
    } else if (selected_) {
        write_register(decoder_.byte());
    }
}

void Backpack::write_register(std::uint8_t byte) {
    if (!pointer_write_) {
        pointer_write_ = pointer_ = byte;
        return;
    }
    if (pointer_ < registers_.size())
        registers_[pointer_ == mcp23008::gpio ? mcp23008::olat : pointer_] = byte;
    step_pointer();
    output(registers_[mcp23008::olat]);
}

void Backpack::step_pointer() {
    const bool sequential = (registers_[mcp23008::iocon] & 0x20) == 0;
    if (sequential)
        pointer_ = pointer_ >= mcp23008::olat ? 0 : pointer_ + 1;
}

std::uint8_t Backpack::read_port(Pins lcd_output) const {
    if (map_->expander == Expander::Mcp23008) {
        if (pointer_ != mcp23008::gpio)
            return pointer_ < registers_.size() ? registers_[pointer_] : 0;
        // As inputs, E and the backlight have nothing to pull them up.
        const Pins levels = pins_.with((pin::e | pin::backlight) & ~pins_.driven, 0);
        const unsigned pulled_up = registers_[mcp23008::gppu] & registers_[mcp23008::iodir];
        return static_cast<std::uint8_t>(map_->to_port(levels) | pulled_up) ^
               (registers_[mcp23008::ipol] & registers_[mcp23008::iodir]);
    }
    const std::uint8_t levels = port_ & map_->to_port(pins_.merged(lcd_output.driven, lcd_output));
    // The base of an active-high backlight's transistor holds that weak output low; drivers detect boards by
    // it.
    return map_->backlight_active_high ? static_cast<std::uint8_t>(levels & ~(1U << map_->backlight))
                                       : levels;
}

void Backpack::output(std::uint8_t port) {
    port_ = port;
    pins_ = map_->to_pins(port);
    if (map_->expander != Expander::Mcp23008)
        return;
    for_each_wire(*map_, [&](int bit, PinMask lcd_pin) {
        if ((registers_[mcp23008::iodir] >> bit & 1) == 0)
            return;
        const bool pulled_up = (registers_[mcp23008::gppu] >> bit & 1) != 0;
        pins_ = lcd_pin == pin::backlight ? pins_.with(lcd_pin, 0)
                : pulled_up               ? pins_.with_all(lcd_pin, true)
                                          : pins_.released(lcd_pin);
    });
}

} // namespace lcdsim
