#pragma once

#include "sources/firmware/mcu.hpp"
#include "sources/firmware/stm32/core.hpp"

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace lcdsim::stm32 {

/// The pins, sixteen to a port: what the firmware, I2C and the board put on them, and what is read there.
class Pins {
public:
    static constexpr int most_ports = 11;

    /// What a port's registers say, a bit for each pin.
    struct Setting {
        unsigned outputs = 0;
        unsigned alternates = 0;
        unsigned analog = 0;
        unsigned open_drain = 0;
        unsigned pull_up = 0;
        unsigned pull_down = 0;
        std::uint64_t functions = 0; ///< Four bits each.
    };
    struct Look {
        Time last = long_ago;
        Time since; ///< It has had the same level.
        bool level = false;
    };

    Pins(Core& core, Circuit& circuit) : core_(core), circuit_(circuit) {}

    void set_up(int port, const Setting& setting, unsigned levels);
    void set_outputs(int port, unsigned levels);
    /// The debug port of an F1 keeps its pins, whatever their port says.
    void give_to_debugger(int port, unsigned pins);
    /// Those of `pins` that have no pull of their own are taken to have a resistor that holds them high.
    void presume_pull_ups(int port, unsigned pins);
    /// Nothing, unless the pin is set to an alternate function.
    std::optional<unsigned> function_of(int pin) const;
    /// An I2C master pulls it low, or lets go.
    void hold_for_i2c(int pin, bool is_high, Time when);
    void set_outside(int pin, std::optional<bool> level, bool is_weak);

    /// As the firmware reads them.
    unsigned read(int port);
    /// With the module's answer.
    bool sample(int pin, Time when);
    bool level(int pin) const { return (ports_[pin / 16].levels >> pin % 16 & 1) != 0; }

    /// Of eight pins.
    PortState half_port(int number) const;
    PinState state(int pin) const;
    const Look& last_look(int pin) const { return looks_[pin]; }

    /// Each gets a port and the pins that have changed.
    std::vector<std::function<void(int, unsigned)>> listeners;

private:
    struct Drive {
        unsigned level = 0;
        unsigned driven = 0;

        unsigned over(unsigned below) const { return (below & ~driven) | (level & driven); }
        friend bool operator==(Drive, Drive) = default;
    };
    struct Port {
        Setting setting;
        unsigned output_levels = 0;
        unsigned once_outputs = 0;
        unsigned debug = 0;
        std::array<std::uint8_t, 16> lone_changes{}; ///< Of each output bit by itself, up to 255.
        unsigned presumed_high = 0;
        Drive i2c; ///< Its driven pins are those that I2C has.
        Drive wanted;
        Drive drive;
        Drive strong;
        Drive weak;
        unsigned levels = 0;
        unsigned read_as_input = 0;
        unsigned read_open = 0;

        unsigned released() const { return setting.outputs & setting.open_drain & output_levels & ~debug; }
        unsigned combine(Drive module) const;
    };

    void update(int number, Time when);
    void follow_levels(int number);

    Core& core_;
    Circuit& circuit_;
    std::array<Port, most_ports> ports_{};
    std::array<Look, 16 * most_ports> looks_{};
};

} // namespace lcdsim::stm32
