#pragma once

#include "sources/firmware/avr/peripherals/peripheral.hpp"

#include <cstdint>
#include <string_view>

namespace lcdsim {

/// What the fuses and the board settle before the first instruction.
struct Fusing {
    std::int64_t clock = 0; ///< At reset.
    bool divides_by_eight = false;
    bool has_jtag = false;
    bool has_crystal = false;
};

/// The clock's prescaler and PLL, the external memory, and the pins of JTAG and the crystal.
class SystemControl : public Peripheral {
public:
    SystemControl(const Silicon& silicon, const Fusing& fusing);

    void reset() override;

    /// Whether the firmware has turned JTAG off, if there is one.
    bool has_left_jtag() const { return has_left_jtag_; }
    /// Whether it has set the prescaler to 1, as is done to undo the CKDIV8 fuse.
    bool has_undivided_clock() const { return has_undivided_clock_; }

private:
    void write_prescaler(Address address, std::uint8_t value);
    void follow_jtag_bit(Bit disable);
    void hold_pins(std::string_view function, PinOwner owner, bool holds);

    Fusing fusing_;
    Cycle prescaler_unlocked_until_ = 0;
    Cycle jtag_written_until_ = 0;
    bool jtag_written_ = false;
    bool has_left_jtag_ = false;
    bool has_undivided_clock_ = false;
};

} // namespace lcdsim
