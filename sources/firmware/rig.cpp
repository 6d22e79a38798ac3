#include "sources/firmware/rig.hpp"

#include "support/error.hpp"

#include <optional>
#include <string>

namespace lcdsim {

Rig::Rig(const FirmwarePlan& plan, const Wiring& wiring, Time powered, const RigVariation& variation)
    : plan_(plan),
      mcu_(plan.target->start(
          plan.image,
          {.powered = powered,
           .start_delay = variation.start_delay.value_or(
               variation.at_fastest && plan.estimates_times ? plan.shortest_start_delay : plan.start_delay),
           .at_fastest = variation.at_fastest,
           .frame_rule = [&plan](std::uint32_t address) { return plan.debug.frame_rule(address); }},
          *this)),
      i2c_pins_(wiring.is_serial() && !wiring.has(pin::latch) ? std::array{wiring[pin::scl], wiring[pin::sda]}
                                                              : plan.target->i2c_pins) {
    for (const PartSpec& part : plan.parts)
        at_place("attach " + printable(part.text), [&] { board_.attach(part, powered); });
}

std::optional<std::array<int, 2>> Rig::i2c_pins() const {
    const std::optional<std::array<int, 2>> used = mcu_->i2c_pins();
    return used ? used : i2c_pins_;
}

std::string Rig::pin_list(const std::vector<int>& pins, std::string_view separator) const {
    Words names;
    for (const int pin : pins)
        names.emplace_back(pin_name(pin));
    return join(names, separator);
}

std::optional<bool> Rig::output(int pin) const {
    const PortDrive drive = mcu_->port(pin / 8).drive;
    return (drive.driven >> pin % 8 & 1) != 0 ? std::optional{(drive.level >> pin % 8 & 1) != 0}
                                              : std::nullopt;
}

void Rig::pull(int pin, Pull pull) {
    const bool is_high = pull == Pull::High || pull == Pull::ResistorUp;
    mcu_->set_outside(pin, pull == Pull::None ? std::nullopt : std::optional{is_high}, pull < Pull::Low);
}

} // namespace lcdsim
