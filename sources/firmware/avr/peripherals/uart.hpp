#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>
#include <deque>
#include <optional>

namespace lcdsim {

/// A USART, byte by byte at its baud rate, with frames of ten bits. TXD stays at its idle level.
class Uart : public Peripheral {
public:
    Uart(const Silicon& silicon, int number);

    void reset() override;

    bool is_receiving() const;
    /// The circuit has bytes for it.
    void listen();
    bool interrupts_on_byte() const;
    bool was_polled_since(Cycle cycle) const;
    /// 0 until the transmitter or receiver is on.
    Cycle cycles_per_bit() const;

private:
    void write_control(std::uint8_t value);
    void write_data(std::uint8_t byte);
    std::uint8_t read_data();
    void finish_sending();
    void finish_receiving();
    Cycle frame_end() const;

    Address status_;
    Address control_;
    Address rate_low_;
    int receive_pin_;
    int send_pin_;
    Alarm& sent_;
    Alarm& received_;
    std::uint8_t rate_high_ = 0;
    std::deque<std::uint8_t> sending_; ///< The shift register, and then UDR.
    std::deque<std::uint8_t> unread_;
    std::optional<std::uint8_t> arriving_;
    std::uint8_t last_read_ = 0;
};

} // namespace lcdsim
