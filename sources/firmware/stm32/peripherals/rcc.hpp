#pragma once

#include "sources/firmware/stm32/peripherals/peripheral.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace lcdsim::stm32 {

/// The oscillators, the PLL and the prescalers, and each peripheral's clock and reset.
class Rcc : public Peripheral {
public:
    /// Where a peripheral's clock is turned on.
    struct Gate {
        std::uint32_t offset;
        std::uint32_t mask;
    };

    Rcc(const Silicon& silicon, const Block& its_block, std::int64_t crystal_hertz);

    void reset() override;
    void write(std::uint32_t offset, std::uint32_t value) override;
    std::string_view hindrance() const override;

    /// Stop mode has turned the crystal and the PLL off.
    void wake();
    /// Nothing for one whose clock lcdsim takes to be always on.
    std::optional<Gate> gate_of(const Block& other) const;
    /// Of the I2C with this number, from 0.
    std::int64_t i2c_hertz(int number) const;
    bool runs_on_crystal() const;
    /// What divides the crystal for an F4's or F7's PLL, which wants 1 to 2 MHz; 0 if nothing does.
    std::uint32_t crystal_divider() const;

    std::function<void()> on_retime;
    /// Gets the gates of the peripherals that the firmware resets.
    std::function<void(Gate)> on_reset;

private:
    char source() const;
    std::int64_t internal_hertz() const;
    std::int64_t multi_speed_hertz() const;
    bool pll_takes_crystal() const;
    std::int64_t pll_hertz(bool at_r) const;
    void update();

    const ClockTree& tree_;
    std::int64_t crystal_hertz_;
    std::vector<Gate> oscillators_;
    Gate watch_crystal_;
    Alarm& crystal_start_;
    Alarm& pll_lock_;
    Alarm& watch_crystal_start_;
    struct {
        bool takes_crystal = false;
        std::int64_t hertz = 0;
        std::int64_t hertz_at_r = 0;
    } pll_;
    std::uint32_t settled_ = 0; ///< The ON bits of the crystal and the PLL, once they are ready.
};

} // namespace lcdsim::stm32
