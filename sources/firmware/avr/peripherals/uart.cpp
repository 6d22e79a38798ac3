#include "sources/firmware/avr/peripherals/uart.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include <fmt/format.h>

namespace lcdsim {
namespace {

// UCSRnA, whose three top bits have their enables in UCSRnB.
constexpr std::uint8_t rxc = 0x80;
constexpr std::uint8_t txc = 0x40;
constexpr std::uint8_t udre = 0x20;
constexpr std::uint8_t dor = 0x08;
constexpr std::uint8_t u2x = 0x02;
constexpr std::uint8_t uart_read_only = 0xBC;
// UCSRnB.
constexpr std::uint8_t rxen = 0x10;
constexpr std::uint8_t txen = 0x08;

constexpr Cycle frame_bits = 10;
constexpr std::size_t most_unread = 3; // Two buffers and the shift register.

} // namespace

Uart::Uart(const Silicon& silicon, int number)
    : Peripheral(silicon), status_(map_.address(fmt::format("UCSR{}A", number))),
      control_(map_.address(fmt::format("UCSR{}B", number))),
      rate_low_(map_.address(fmt::format("UBRR{}L", number))),
      receive_pin_(map_.pin(fmt::format("UART{}", number), 0)),
      send_pin_(map_.pin(fmt::format("UART{}", number), 1)),
      sent_(clock_.make_alarm([this] { finish_sending(); })),
      received_(clock_.make_alarm([this] { finish_receiving(); })) {
    const std::string n = std::to_string(number);
    interrupts_.add({"RXC" + n, {status_, rxc}, {control_, rxc}});
    interrupts_.add({"UDRE" + n, {status_, udre}, {control_, udre}});
    interrupts_.add({"TXC" + n, {status_, txc}, {control_, txc}, [this] {
                         cpu_.set({status_, txc}, false);
                     }});
    polls_.follow(status_);
    cpu_.on_write(status_, [this](std::uint8_t value) {
        cpu_.at(status_) =
            after_clearing(cpu_.at(status_), value, cpu_.ones_written(value), txc, uart_read_only);
    });
    cpu_.on_write(control_, [this](std::uint8_t value) { write_control(value); });
    cpu_.on_write(map_.address("UDR" + n), [this](std::uint8_t byte) { write_data(byte); });
    cpu_.on_read(map_.address("UDR" + n), [this] { return read_data(); });
    // The older parts have UCSRC at the same address, chosen by the top bit.
    const Address rate_high = map_.address("UBRR" + n + "H");
    cpu_.on_write(rate_high, [this, rate_high](std::uint8_t value) {
        if ((value & 0x80) == 0)
            cpu_.at(rate_high) = rate_high_ = value & 0x0F;
    });
}

void Uart::reset() {
    cpu_.at(status_) = udre;
    rate_high_ = 0;
    sending_.clear();
    unread_.clear();
    arriving_.reset();
}

bool Uart::is_receiving() const {
    return cpu_.is_set({control_, rxen});
}

bool Uart::interrupts_on_byte() const {
    return is_receiving() && cpu_.is_set({control_, rxc});
}

bool Uart::was_polled_since(Cycle cycle) const {
    return is_receiving() && polls_.of({status_, rxc}).last > cycle;
}

Cycle Uart::cycles_per_bit() const {
    if (!cpu_.is_set({control_, rxen | txen}))
        return 0;
    return ((rate_high_ << 8 | cpu_.at(rate_low_)) + Cycle{1}) * (cpu_.is_set({status_, u2x}) ? 8 : 16);
}

Cycle Uart::frame_end() const {
    return clock_.cycle() + frame_bits * cycles_per_bit();
}

void Uart::write_control(std::uint8_t value) {
    cpu_.at(control_) = value;
    ports_.hold(receive_pin_, PinOwner::Uart, (value & rxen) != 0 ? Hold::Released : Hold::None);
    ports_.hold(send_pin_, PinOwner::Uart, (value & txen) != 0 ? Hold::High : Hold::None);
    if (is_receiving())
        return listen();
    unread_.clear();
    cpu_.set({status_, rxc | dor}, false);
}

void Uart::write_data(std::uint8_t byte) {
    if (!cpu_.is_set({control_, txen}) || !cpu_.is_set({status_, udre}))
        return;
    sending_.push_back(byte);
    cpu_.set({status_, udre}, sending_.size() < 2);
    if (sending_.size() == 1)
        clock_.set(sent_, frame_end());
}

void Uart::finish_sending() {
    circuit_.serial_out(sending_.front());
    sending_.pop_front();
    cpu_.set({status_, sending_.empty() ? txc : udre}, true);
    if (!sending_.empty())
        clock_.set(sent_, frame_end());
}

void Uart::listen() {
    if (arriving_ || !is_receiving())
        return;
    arriving_ = circuit_.serial_in();
    if (arriving_)
        clock_.set(received_, frame_end());
}

void Uart::finish_receiving() {
    const std::optional<std::uint8_t> byte = std::exchange(arriving_, std::nullopt);
    if (!byte || !is_receiving())
        return;
    if (unread_.size() < most_unread) {
        unread_.push_back(*byte);
    } else {
        cpu_.set({status_, dor}, true);
    }
    cpu_.set({status_, rxc}, true);
    listen();
}

std::uint8_t Uart::read_data() {
    if (unread_.empty())
        return last_read_;
    last_read_ = unread_.front();
    unread_.pop_front();
    cpu_.set({status_, dor}, false);
    cpu_.set({status_, rxc}, !unread_.empty());
    cpu_.call_attention();
    return last_read_;
}

} // namespace lcdsim
