#include "panel/optics/screen.hpp"
#include "sources/firmware/avr/call_stack.hpp"
#include "sources/firmware/firmware_plan.hpp"
#include "support/error.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

constexpr Time look_interval = 10_ms;

class FirmwareSource : public Source, public Circuit {
public:
    FirmwareSource(const FirmwarePlan& plan, const SourceContext& context)
        : plan_(plan), context_(context), bench_(context.bench), began_(bench_.now()),
          stacks_(plan.image, plan.debug, context.places),
          mcu_(plan.image, plan.target, began_ + plan.start_delay, *this) {
        for (std::size_t bit = 0; bit < plan.wiring.channels.size(); ++bit) {
            const int pin = plan.wiring.channels[bit];
            if (pin == Wiring::none)
                continue;
            if (!mcu_.has_pin(pin))
                refuse("--pins: the {} has no pin {}", plan.target.mcu, mcu_pin_name(pin));
            wires_.push_back({pin::bit(bit), pin / 8, static_cast<std::uint8_t>(1U << pin % 8)});
        }
        if (plan.wiring.backpack) {
            bench_.attach_backpack({began_}, *plan.wiring.backpack->map,
                                   plan.wiring.backpack->address.value_or(0));
        } else {
            bench_.connect({began_}, pins_ = driven_pins());
        }
    }

    void run_until(Time until) override {
        const Time from = bench_.now();
        for (Time time = from; time < until && mcu_.stop_reason().empty();) {
            mcu_.run_until(time = std::min(time + 100_ms, until));
            if (context_.progress && time < until)
                context_.progress((time - from).seconds() / (until - from).seconds());
        }
        bench_.advance(until);
        if (mcu_.stop_reason().empty() || std::exchange(stop_reported_, true))
            return;
        context_.notes.push_back(
            {"the firmware " + plan_.describe_state(mcu_), mcu_.has_crashed(), mcu_.has_crashed()});
    }

    void run_out(Time limit) override {
        const Time last = std::min(limit, began_ + settling_limit);
        Time changed_at = never;
        std::vector<std::uint8_t> shown;
        for (std::uint64_t seen = 0; bench_.now() < last && bench_.now() < changed_at + settling_time &&
                                     mcu_.stop_reason().empty();) {
            run_until(std::min(bench_.now() + look_interval, last));
            if (context_.progress)
                context_.progress((bench_.now() - began_).seconds() / settling_limit.seconds());
            if (std::exchange(seen, bench_.transactions()) == bench_.transactions())
                continue;
            if (std::vector<std::uint8_t> picture = screen(); picture != shown) {
                shown = std::move(picture);
                changed_at = bench_.now();
            }
        }
        if (!mcu_.stop_reason().empty() || bench_.now() == limit)
            return;
        if (bench_.transactions() == 0) {
            context_.notes.push_back(
                {fmt::format(
                     "nothing reached the LCD in {}: the firmware {}; check --pins, --mcu and --clock",
                     format_duration(settling_limit), plan_.describe_state(mcu_)),
                 true});
        } else {
            context_.notes.push_back(
                {bench_.now() < last
                     ? fmt::format("stopped when the screen had been still for {}; --until sets the time",
                                   format_duration(settling_time))
                     : fmt::format("stopped at the limit of {}, with the screen not yet settled; --until "
                                   "sets the time",
                                   format_duration(settling_limit))});
        }
    }

    bool is_live() const override { return true; }
    void set_input(std::string_view pin, std::optional<bool> level) override {
        mcu_.set_input(plan_.target.parse_pin(pin), level);
    }
    void set_analog(int channel, double volts) override { mcu_.set_analog(channel, volts); }

    void ports_changed(Time now) override {
        const Pins pins = driven_pins();
        const Pins before = std::exchange(pins_, pins);
        if (pins == before)
            return;
        const Time time = std::max(now, bench_.now());
        if (!plan_.wiring.backpack)
            return bench_.set_pins({time, stacks_.origin(mcu_)}, pins);
        // One stack serves a whole serial transfer; the hardware TWI's is taken when it is started.
        const bool starts_i2c =
            (pins.pulled_up() & (pin::scl | pin::sda)) == pin::scl && (before.pulled_up() & pin::sda) != 0;
        if (plan_.wiring.has(pin::latch) ? (pins.level ^ before.level) == pin::latch
                                         : starts_i2c && !mcu_.twi_enabled())
            origin_ = stacks_.origin(mcu_);
        bench_.set_wires({time, origin_}, plan_.wiring.has(pin::latch) ? pins.level : pins.pulled_up());
    }

    PortDrive outside(Time now, int port) override {
        const bool reads_data = std::any_of(wires_.begin(), wires_.end(), [&](const Wire& wire) {
            return wire.port == port && (wire.lcd_pin & pin::db & ~pins_.driven) != 0;
        });
        const Display& display = bench_.display();
        const bool read_open =
            display.controller(0).is_read_open() || display.controller(display.units() - 1).is_read_open();
        const Pins bus = reads_data && read_open
                             ? bench_.sample({std::max(now, bench_.now()), stacks_.origin(mcu_)})
                             : display.pins();
        PortDrive drive;
        for (const Wire& wire : wires_) {
            if (wire.port != port || (wire.lcd_pin & pin::enables) != 0)
                continue;
            drive.driven |= wire.mask;
            if ((bus.pulled_up() & wire.lcd_pin) != 0)
                drive.level |= wire.mask;
        }
        return drive;
    }

    void twi_started() override { origin_ = stacks_.origin(mcu_); }

private:
    struct Wire {
        PinMask lcd_pin;
        int port;
        std::uint8_t mask;
    };

    Pins driven_pins() const {
        Pins pins = Pins{}.with(plan_.wiring.has(pin::rw) ? 0 : pin::rw, 0);
        for (const Wire& wire : wires_) {
            const PortDrive port = mcu_.ports()[wire.port];
            if ((port.driven & wire.mask) != 0)
                pins = pins.with_all(wire.lcd_pin, (port.level & wire.mask) != 0);
        }
        return pins;
    }

    /// All that decides what is seen.
    std::vector<std::uint8_t> screen() const {
        const Display& display = bench_.display();
        std::vector<std::uint8_t> state;
        for (int row = 0; row < display.module().layout.rows(); ++row) {
            const Codes codes = visible_codes(display, row);
            state.insert(state.end(), codes.begin(), codes.end());
        }
        const Registers& registers = display.controller().registers();
        state.insert(state.end(), registers.cgram.begin(), registers.cgram.end());
        state.push_back(static_cast<std::uint8_t>((registers.cursor ? 1 : 0) | (registers.blink ? 2 : 0)));
        return state;
    }

    const FirmwarePlan& plan_;
    SourceContext context_;
    Bench& bench_;
    Time began_;
    CallStacks stacks_;
    std::vector<Wire> wires_;
    Pins pins_;
    Origin origin_ = Origin::Unknown;
    bool stop_reported_ = false;
    Mcu mcu_;
};

} // namespace

std::unique_ptr<Source> FirmwarePlan::open(const SourceContext& context) const {
    return at_place(path, [&] { return std::make_unique<FirmwareSource>(*this, context); });
}

} // namespace lcdsim
