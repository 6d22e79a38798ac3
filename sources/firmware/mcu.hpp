#pragma once

// All that the rest of lcdsim knows of a family of MCUs. Each family is a module that gives a ChooseTargets.
#include "diagnosis/host.hpp"
#include "diagnosis/report.hpp"
#include "sources/firmware/circuit.hpp"
#include "sources/firmware/image.hpp"
#include "sources/setup.hpp"

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim {

/// Addresses in the code: where the firmware is, and then each call that led there.
using Calls = std::vector<std::uint32_t>;

struct PortState {
    PortDrive drive;
    PortDrive wanted;          ///< What the port's registers ask for, whoever owns the pins.
    std::uint8_t taken = 0;    ///< By any owner.
    std::uint8_t serial = 0;   ///< By I2C or SPI.
    std::uint8_t released = 0; ///< Open-drain outputs that are high, and are taken to have a pull-up.
};

struct PinState {
    bool exists = false;
    bool level = false;
    bool is_open = false;     ///< Neither the MCU nor the board drives it.
    bool is_on_board = false; ///< A part is on it.
    bool was_read = false;
    bool was_read_open = false;
    std::optional<PinOwner> owner;
    std::optional<double> duty;     ///< Of a timer's wave that is too fast to see.
    bool is_pulsed_in_vain = false; ///< It is set and cleared, but has never been an output.
};

/// What the firmware has been doing lately.
struct McuActivity {
    bool is_asleep = false;
    bool is_idle = false;   ///< In a loop that changes nothing.
    bool is_deaf = false;   ///< To interrupts, in that sleep or loop.
    bool has_ended = false; ///< In an empty loop.
    bool polls_serial = false;
    bool has_serial_interrupt = false;
    std::vector<int> pins_read;
    std::vector<int> pins_long_high; ///< Of those.
    std::optional<HostWait> dead_end;
    std::optional<HostWait> flag_wait; ///< It counts unless the firmware listens for input too.
};

/// Something that the firmware did, and that the user should hear of.
struct McuRemark {
    std::string what; ///< To follow "the firmware".
    Calls calls;
    std::string then;
};

/// An MCU, seen from its pins, which are numbered eight to a port.
class Mcu {
public:
    virtual ~Mcu() = default;

    /// Stops early if the firmware crashes.
    virtual void run_until(Time until) = 0;
    virtual Time now() const = 0;
    /// As a report gives it.
    virtual std::int64_t stated_clock() const = 0;
    /// Why it has stopped for good.
    virtual std::optional<HostCrash> crash() const = 0;
    virtual bool is_asleep_for_good() const = 0;

    virtual PortState port(int port) const = 0;
    virtual PinState pin(int pin) const = 0;
    virtual std::vector<int> interrupt_pins() const = 0;
    /// The ADC's channels that it has converted since then, with nothing on them.
    virtual std::vector<int> open_channels(Time since) const = 0;
    /// Whether a peripheral, and not the code, makes the edges of I2C.
    virtual bool has_i2c_master() const = 0;
    /// SCL and SDA of the bus that it last used, if the firmware chooses its pins.
    virtual std::optional<std::array<int, 2>> i2c_pins() const { return std::nullopt; }
    /// What keeps the firmware from this pin, or may. The result's own pins are left to the caller.
    virtual std::optional<TakenPin> taker_of(int pin) const = 0;

    /// What the board puts on a pin; a resistor gives way to the module.
    virtual void set_outside(int pin, std::optional<bool> level, bool is_weak) = 0;
    /// Throws InputError if it has no such channel.
    virtual void set_analog(int channel, double volts) = 0;
    virtual void serial_arrives() = 0;

    /// 0 for the main program, and a number of its own for each interrupt and task.
    virtual int running_writer() const = 0;
    virtual void trace_calls(Calls& calls) const = 0;
    virtual McuActivity activity(Time recently) const = 0;
    virtual std::vector<McuRemark> remarks() const = 0;
    /// The registers, RAM and cycle count, which skipping a loop must leave as running it would.
    virtual std::vector<std::uint8_t> snapshot() const = 0;
};

/// Where a function keeps its caller's registers at one address, by DWARF's call frame information.
struct FrameRule {
    int base_register;
    std::int32_t frame_offset;                  ///< From that register to the caller's stack pointer.
    std::optional<std::int32_t> return_address; ///< From the caller's stack pointer, if it is saved.
    std::optional<std::int32_t> frame_pointer;  ///< Likewise.
};

struct McuStart {
    Time powered;
    Time start_delay; ///< From power-on, or a reset, to the first instruction.
    bool skips_loops = true;
    bool at_fastest = false; ///< Where instruction times are estimates.
    std::function<std::optional<FrameRule>(std::uint32_t)> frame_rule{};
};

/// The chip that an image runs on.
class Target {
public:
    /// Help in the family's own terms.
    struct Advice {
        std::string_view make_output;
        std::string_view allow_interrupts;
        std::string_view build_with_lines;
    };

    virtual ~Target() = default;

    /// This and the image must outlive the result.
    virtual std::unique_ptr<Mcu> start(const FirmwareImage& image, const McuStart& start,
                                       Circuit& circuit) const = 0;
    /// These throw InputError.
    virtual int parse_pin(std::string_view name) const = 0;
    virtual int parse_channel(std::string_view name) const = 0;
    virtual void require_to_fit(const FirmwareImage& /*image*/, const Setup& /*setup*/) const {}

    /// Of the Arduino that has this MCU; negative if there is none.
    virtual int arduino_pin(std::size_t /*number*/) const { return -1; }
    virtual int next_on_header(int /*pin*/) const { return -1; }
    virtual std::string channel_name(int channel) const { return "ADC" + std::to_string(channel); }
    /// Makes a handler's name say which interrupt it serves.
    virtual void explain(Frame& /*frame*/) const {}

    std::string mcu; ///< As the user or the image names it.
    std::vector<std::string> pin_names;
    int port_width = 8; ///< As the user knows its ports.
    std::optional<std::array<int, 2>> i2c_pins;
    double supply_volts = 0;
    std::int64_t clock = 0;
    Time start_delay;
    Time shortest_start_delay;     ///< If its times are estimates.
    bool is_certain = true;        ///< Of the part.
    bool clock_is_a_guess = false; ///< And all its times would stretch at a slower one.
    bool estimates_times = false;  ///< Of its instructions.
    Advice advice;
    std::vector<Assumption> assumed;
};

using Targets = std::vector<std::shared_ptr<const Target>>;
/// From the options and the image: one, or the likely ones in order. Throws InputError.
using ChooseTargets = void(const Setup& setup, const FirmwareImage& image, Targets& targets);

extern "C" __attribute__((visibility("default"))) ChooseTargets lcdsim_choose_targets;

} // namespace lcdsim
