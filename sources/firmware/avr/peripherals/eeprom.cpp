#include "sources/firmware/avr/peripherals/eeprom.hpp"

#include <cstdint>
#include <span>

namespace lcdsim {
namespace {

// EECR.
constexpr std::uint8_t eerie = 0x08;
constexpr std::uint8_t eempe = 0x04;
constexpr std::uint8_t eepe = 0x02;
constexpr std::uint8_t eere = 0x01;

} // namespace

Eeprom::Eeprom(const Silicon& silicon, std::span<const std::uint8_t> contents)
    : Peripheral(silicon), cells_(contents.begin(), contents.end()), control_(map_.address("EECR")),
      data_(map_.address("EEDR")), address_(map_.address("EEARL")), disarmed_(clock_.make_alarm([this] {
          cpu_.set({control_, eempe}, false);
      })),
      written_(clock_.make_alarm([this] {
          cpu_.set({control_, eepe}, false);
      })) {
    cells_.resize(cpu_.part.eeprom_bytes, 0xFF);
    interrupts_.add({"EERDY", {}, {control_, eerie}, {}, [this] { return !cpu_.is_set({control_, eepe}); }});
    cpu_.on_write(control_, [this](std::uint8_t value) { write_control(value); });
}

std::uint8_t& Eeprom::cell() {
    return cells_[(cpu_.at(address_) | cpu_.at(address_ + 1) << 8) % cells_.size()];
}

void Eeprom::write_control(std::uint8_t value) {
    const std::uint8_t before = cpu_.at(control_);
    cpu_.at(control_) = static_cast<std::uint8_t>((value & ~(eepe | eere)) | (before & eepe));
    if ((value & ~before & eempe) != 0)
        clock_.set(disarmed_, clock_.cycle() + 2 + 4); // Four cycles from the end of the instruction.
    if ((before & eepe) != 0)
        return;
    if ((value & eepe) != 0 && (before & eempe) != 0) {
        const bool is_modern = cpu_.part.family->layout->is_modern;
        const unsigned mode = is_modern ? value >> 4 & 3 : 0; // EEPM: 1 only erases, and 2 only writes.
        cell() = mode == 1 ? 0xFF : mode == 2 ? cell() & cpu_.at(data_) : cpu_.at(data_);
        cpu_.set({control_, eepe}, true);
        clock_.set(written_, clock_.now() + (!is_modern ? 8500_us : mode == 0 ? 3400_us : 1800_us));
        cpu_.pass(2);
    } else if ((value & eere) != 0) {
        cpu_.at(data_) = cell();
        cpu_.pass(4);
    }
}

} // namespace lcdsim
