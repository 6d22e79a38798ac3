#include "sources/firmware/stm32/peripherals/spi.hpp"

#include <cstdint>
#include <utility>

namespace lcdsim::stm32 {
namespace {

constexpr std::uint32_t spi_status = 0x08;
constexpr std::uint32_t spi_data = 0x0C;
constexpr std::uint32_t spi_has_received = bit(0);
constexpr std::uint32_t spi_can_send = bit(1);
/// An interrupt's handler may take this long.
constexpr Time longest_spi_pause = 2_ms;

} // namespace

std::uint32_t Spi::read(std::uint32_t offset) {
    if (offset == spi_status)
        return spi_can_send | (has_byte_ ? spi_has_received : 0);
    if (offset != spi_data)
        return at(offset);
    if (std::exchange(has_byte_, false)) {
        ++core_.watch.effects;
        const Time now = clock_.now();
        asked_since_ = std::exchange(last_asked_, now) + longest_spi_pause < now ? now : asked_since_;
    }
    // A driver clocks an answer in with the level that its device rests at: ones for an SD card, else zeros.
    return (at(spi_data) & 0xFF) == 0xFF ? 0xFFFF : 0;
}

void Spi::write(std::uint32_t offset, std::uint32_t value) {
    at(offset) = value;
    has_byte_ |= offset == spi_data;
}

bool Spi::was_asked_throughout(Time duration) const {
    return last_asked_ + longest_spi_pause >= clock_.now() && asked_since_ + duration <= clock_.now();
}

} // namespace lcdsim::stm32
