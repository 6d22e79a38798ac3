#pragma once

#include "sources/firmware/blame.hpp"
#include "sources/firmware/dimmer.hpp"
#include "sources/firmware/rig.hpp"
#include "sources/firmware/scan_log.hpp"

#include <cstdint>
#include <optional>
#include <vector>

namespace lcdsim {

/// The MCU with its pins wired to a bench.
class WiredRig : public Rig {
public:
    /// With no `places`, no call stacks are taken.
    WiredRig(const FirmwarePlan& plan, Bench& bench, Places* places, const RigVariation& variation);

    /// Stops early if the firmware crashes. The bench may be left behind `until`.
    void run_until(Time until);
    /// Where the firmware is now.
    Origin origin(Blame blame = Blame::Caller);
    const ScanLog& scans() const { return scans_; }

    void ports_changed(Time now, int first, int count) override;
    Answer answer(Time now, int port) override;
    void transfer_started() override;
    void restarts(Restart why) override;
    void serial_out(std::uint8_t byte) override;
    bool has_i2c_address(std::uint8_t address) const override;

private:
    struct Wire {
        PinMask lcd_pin;
        int port;
        std::uint8_t mask;
    };

    Pins driven_pins() const;
    std::optional<TakenPin> find_taken_pin(PinMask among) const;
    void look_for_taken_pin(Time time);
    void drive_module(Time time);
    void drive_backpack(Time time);
    void dim(Time time);

    Bench& bench_;
    const Wiring& wiring_;
    std::optional<Origins> origins_;
    std::vector<Wire> wires_;
    std::vector<std::uint8_t> wired_;
    std::vector<PortState> ports_;
    ScanLog scans_;
    Dimmer dimmer_;
    Pins pins_;
    Origin transfer_origin_ = Origin::Unknown;
    Time restarted_at_ = long_ago;
    int quick_restarts_ = 0;
    bool lacks_handler_ = false;
    bool enable_is_high_ = false;
    bool may_lose_pins_ = true;
};

} // namespace lcdsim
