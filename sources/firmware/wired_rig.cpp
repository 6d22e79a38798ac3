#include "sources/firmware/wired_rig.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

namespace lcdsim {

WiredRig::WiredRig(const FirmwarePlan& plan, Bench& bench, Places* places, const RigVariation& variation)
    : Rig(plan, plan.wiring, bench.now(), variation), bench_(bench), wiring_(plan.wiring),
      wired_(pin_count() / 8), scans_(pin_count()) {
    if (places != nullptr)
        origins_.emplace(plan, *places);
    for (int port = 0; port < pin_count() / 8; ++port)
        ports_.push_back(mcu_->port(port));
    for (std::size_t bit = 0; bit < wiring_.channels.size(); ++bit) {
        if (const int pin = wiring_.channels[bit]; pin != Wiring::none) {
            wires_.push_back({pin::bit(bit), pin / 8, static_cast<std::uint8_t>(1U << pin % 8)});
            wired_[pin / 8] |= wires_.back().mask;
        }
    }
    if (wiring_.backpack) {
        bench_.attach_backpack({bench.now()}, wiring_.backpack->map, wiring_.backpack->address.value_or(0));
    } else {
        bench_.connect({bench.now()}, pins_ = driven_pins());
    }
}

void WiredRig::run_until(Time until) {
    mcu_->run_until(until);
    if (wiring_.has(pin::backlight) && !wiring_.backpack) {
        dimmer_.settle(until);
        drive_module(std::max(until, bench_.now()));
    }
}

Origin WiredRig::origin(Blame blame) {
    return origins_ ? origins_->of(*mcu_, blame) : Origin::Unknown;
}

Pins WiredRig::driven_pins() const {
    Pins pins = Pins{}.with(wiring_.has(pin::rw) ? 0 : pin::rw, 0);
    for (const Wire& wire : wires_) {
        const PortState& port = ports_[wire.port];
        if ((port.drive.driven & wire.mask) != 0)
            pins = pins.with_all(wire.lcd_pin, (port.drive.level & wire.mask) != 0);
        // The module's own pull-ups serve the other pins.
        if ((port.released & wire.mask) != 0 && (wire.lcd_pin & pin::enables) != 0)
            pins = pins.with_all(wire.lcd_pin, true);
    }
    return pins;
}

void WiredRig::ports_changed(Time now, int first, int count) {
    board_.follow(now);
    bool is_wired = false;
    for (int port = first; port < first + count; ++port) {
        const PortDrive before = std::exchange(ports_[port], mcu_->port(port)).drive;
        const PortDrive drive = ports_[port].drive;
        scans_.note_moves(port,
                          ((drive.level ^ before.level) | (drive.driven ^ before.driven)) & ~wired_[port]);
        is_wired |= wired_[port] != 0;
    }
    if (!is_wired)
        return;
    const Time time = std::max(now, bench_.now());
    if (wiring_.backpack)
        return drive_backpack(time);
    look_for_taken_pin(time);
    drive_module(time);
}

/// The first of these wires that something else in the MCU owns, or else the first that it may own.
std::optional<TakenPin> WiredRig::find_taken_pin(PinMask among) const {
    std::optional<TakenPin> found;
    for (const Wire& wire : wires_) {
        const int pin = wiring_[wire.lcd_pin];
        std::optional<TakenPin> taken = (wire.lcd_pin & among) != 0 ? mcu_->taker_of(pin) : std::nullopt;
        if (!taken || (found && (found->is_certain || !taken->is_certain)))
            continue;
        taken->lcd_pin = wire.lcd_pin;
        taken->host_pin = pin_name(pin);
        found = taken;
    }
    return found;
}

/// A pin matters when the firmware raises E, or tries to.
void WiredRig::look_for_taken_pin(Time time) {
    const int enable = wiring_[pin::e];
    const PortState& port = ports_[enable / 8];
    const bool is_high = ((port.wanted.level | (port.serial & port.drive.level)) >> enable % 8 & 1) != 0;
    if (std::exchange(enable_is_high_, is_high) || !is_high)
        return;
    const auto is_taken = [this](const Wire& wire) { return (mcu_->port(wire.port).taken & wire.mask) != 0; };
    if (!may_lose_pins_ && std::none_of(wires_.begin(), wires_.end(), is_taken))
        return;
    const std::optional<TakenPin> taken = find_taken_pin(static_cast<PinMask>(~pin::backlight));
    may_lose_pins_ = taken.has_value();
    if (taken)
        bench_.report({{time, origin()}, *taken});
}

void WiredRig::drive_module(Time time) {
    Pins pins = driven_pins();
    if (wiring_.has(pin::backlight)) {
        dimmer_.follow(time, (pins.pulled_up() & pin::backlight) != 0,
                       (pins.driven & pin::backlight) != 0 ? mcu_->pin(wiring_[pin::backlight]).duty
                                                           : std::nullopt);
        pins = pins.with_all(pins.driven & pin::backlight, dimmer_.is_lit());
        dim(time);
    }
    if (std::exchange(pins_, pins) == pins)
        return;
    bench_.writers().set(mcu_->running_writer());
    bench_.set_pins({time, origin()}, pins);
}

void WiredRig::dim(Time time) {
    if (bench_.display().conditions().backlight_duty != dimmer_.duty())
        bench_.dim({time, origin()}, dimmer_.duty());
}

void WiredRig::drive_backpack(Time time) {
    const bool shifts = wiring_.has(pin::latch);
    Pins pins = driven_pins();
    if (!shifts && board_.pulls_low(wiring_[pin::sda]))
        pins = pins.with(pin::sda, 0);
    const Pins before = std::exchange(pins_, pins);
    if (pins == before)
        return;
    // One stack serves a whole serial transfer; the hardware TWI's is taken when it is started.
    const bool starts_i2c =
        (pins.pulled_up() & (pin::scl | pin::sda)) == pin::scl && (before.pulled_up() & pin::sda) != 0;
    if (shifts ? (pins.level ^ before.level) == pin::latch : starts_i2c && !mcu_->has_i2c_master())
        transfer_started();
    bench_.set_wires({time, transfer_origin_}, shifts ? pins.level : pins.pulled_up());
}

Circuit::Answer WiredRig::answer(Time now, int port) {
    scans_.note_read(ports_);
    if (wired_[port] == 0)
        return {};
    const bool reads_data = std::any_of(wires_.begin(), wires_.end(), [&](const Wire& wire) {
        return wire.port == port && (wire.lcd_pin & pin::db & ~pins_.driven) != 0;
    });
    const Display& display = bench_.display();
    const bool is_reading = reads_data && (display.controller(0).is_read_open() ||
                                           display.controller(display.units() - 1).is_read_open());
    Pins bus = is_reading ? bench_.sample({std::max(now, bench_.now()), origin()}) : bench_.host_pins();
    Answer answer{{}, is_reading};
    if (bench_.backpack())
        bus = Pins{}.with(pin::sda, bench_.backpack().value().pulls_sda_low() ? 0 : pin::sda);
    for (const Wire& wire : wires_) {
        if (wire.port != port || (wire.lcd_pin & pin::enables) != 0)
            continue;
        answer.drive.driven |= wire.mask;
        if ((bus.pulled_up() & wire.lcd_pin) != 0)
            answer.drive.level |= wire.mask;
    }
    return answer;
}

void WiredRig::transfer_started() {
    if (!wiring_.backpack)
        return;
    transfer_origin_ = origin();
    bench_.writers().set(mcu_->running_writer());
}

/// Firmware may restart itself on purpose, but not again and again.
void WiredRig::restarts(Restart why) {
    constexpr int fewest_in_a_loop = 3;
    constexpr Time longest_lap = 5_s;
    const Time now = std::max(mcu_->now(), bench_.now());
    if (why == Restart::Jump && lacks_handler_)
        return;
    lacks_handler_ |= why == Restart::MissingHandler;
    quick_restarts_ = now - std::exchange(restarted_at_, now) < longest_lap ? quick_restarts_ + 1 : 1;
    if (why != Restart::MissingHandler && quick_restarts_ < fewest_in_a_loop)
        return;
    const std::array<HostCrash, 4> crashes{{
        {"took an interrupt that has no handler, which starts it again",
         "write an ISR for each interrupt that is enabled, and check the vector's name"},
        {"starts again and again, by a jump to address 0",
         "look for a call through a null pointer, or a stack that is overwritten"},
        {"is reset by the watchdog again and again",
         "reset the watchdog in time, or clear WDRF and disable it at the start"},
        {"asks for a reset again and again", "look at why it gives up there"},
    }};
    bench_.report({{now, origin(Blame::Itself)}, crashes[static_cast<std::size_t>(why)]});
}

/// TXD's bits are not made, but they would strobe a module whose E is on it.
void WiredRig::serial_out(std::uint8_t byte) {
    Rig::serial_out(byte);
    if (wiring_.backpack || mcu_->pin(wiring_[pin::e]).owner != PinOwner::Uart || !output(wiring_[pin::e]))
        return;
    if (const std::optional<TakenPin> taken = find_taken_pin(pin::e))
        bench_.report({{std::max(mcu_->now(), bench_.now()), origin(Blame::Itself)}, *taken});
}

bool WiredRig::has_i2c_address(std::uint8_t address) const {
    const std::optional<Backpack>& backpack = bench_.backpack();
    return wiring_.backpack && backpack && backpack->answers_at(address);
}

} // namespace lcdsim
