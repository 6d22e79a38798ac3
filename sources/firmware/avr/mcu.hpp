#pragma once

#include "sources/firmware/avr/boards.hpp"

#include <deque>

struct avr_t;
struct avr_io_t;
struct avr_ioport_t;

namespace lcdsim {

class Twi;

/// What an MCU drives on one port.
struct PortDrive {
    std::uint8_t level = 0;
    std::uint8_t driven = 0;

    friend bool operator==(PortDrive, PortDrive) = default;
};

/// What an MCU is wired to.
class Circuit {
public:
    virtual ~Circuit() = default;
    virtual void ports_changed(Time now) = 0;
    /// What the outside puts on a port, as the firmware reads it.
    virtual PortDrive outside(Time now, int port) = 0;
    /// The hardware TWI has been told to start a transfer; its edges come later, from a timer.
    virtual void twi_started() {}
};

/// An AVR on simavr, seen from its pins.
class Mcu {
public:
    /// Its first instruction runs at `start`. Throws InputError for an unknown MCU or an image that does not
    /// fit.
    Mcu(const FirmwareImage& image, const Target& target, Time start, Circuit& circuit);
    ~Mcu();
    Mcu(const Mcu&) = delete;
    Mcu& operator=(const Mcu&) = delete;

    void run_until(Time until);
    /// Why it has stopped for good: "crashed: ..." or "went to sleep ...". Empty while it runs.
    const std::string& stop_reason() const { return stop_reason_; }
    bool has_crashed() const { return stop_reason_.starts_with("crashed"); }
    bool is_asleep() const;
    Time now() const;

    const std::array<PortDrive, port_count>& ports() const { return drives_; }
    bool has_pin(int pin) const { return ports_[pin / 8] != nullptr; }
    bool twi_enabled() const;
    void set_input(int pin, std::optional<bool> level);
    void set_analog(int channel, double volts);

    std::uint32_t program_counter() const;
    /// From the top of the stack to the end of RAM.
    std::span<const std::uint8_t> stack() const;
    std::size_t return_address_bytes() const;

private:
    friend class Twi;
    struct Hooks;
    struct WriteHook {
        Mcu* mcu;
        void (*original)(avr_t*, std::uint16_t, std::uint8_t, void*);
        void* parameter;
        int port;
    };

    void load(const FirmwareImage& image);
    void hook_ports();
    void run_slice(std::uint64_t end_cycle);
    void update_port(int port, int cycles_ahead = 0);
    std::uint8_t read_port(int port);
    avr_io_t* find_peripheral(std::string_view kind) const;
    /// Exceptions must not unwind through simavr, so they are kept until it has returned.
    template <typename Action>
    void guarded(const Action& action) noexcept {
        try {
            if (!pending_)
                action();
        } catch (...) {
            pending_ = std::current_exception();
        }
    }

    Target target_;
    Time start_;
    Circuit& circuit_;
    std::unique_ptr<avr_io_t> reset_hook_;
    std::unique_ptr<avr_t, void (*)(avr_t*)> avr_;
    std::unique_ptr<Twi> twi_;
    std::array<avr_ioport_t*, port_count> ports_{};
    std::array<PortDrive, port_count> drives_{};
    std::deque<WriteHook> hooks_;
    std::string stop_reason_;
    std::optional<std::uint32_t> fault_address_;
    std::exception_ptr pending_;
};

} // namespace lcdsim
