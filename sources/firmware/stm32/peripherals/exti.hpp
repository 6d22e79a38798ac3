#pragma once

#include "sources/firmware/stm32/peripherals/peripheral.hpp"

#include <array>
#include <cstdint>
#include <vector>

namespace lcdsim::stm32 {

/// Interrupts from the pins' edges.
class Exti : public Peripheral {
public:
    /// `system` is SYSCFG or AFIO, which picks each line's port on all but the G0 and C0.
    Exti(const Silicon& silicon, const Block& its_block, const Peripheral& system);

    void reset() override;
    std::uint32_t read(std::uint32_t offset) override;
    void write(std::uint32_t offset, std::uint32_t value) override;
    bool takes_input() const override { return true; }

    std::vector<int> armed_pins() const;

private:
    struct Layout {
        std::uint32_t mask;
        std::uint32_t rising;
        std::uint32_t falling;
        std::uint32_t software;
        std::array<std::uint32_t, 2> pending; ///< For a falling edge, and for a rising one.
    };

    int port_of(int line) const;
    void follow(int port, unsigned edges);
    void update();
    void presume_pull_ups();

    const Peripheral& system_;
    bool picks_ports_;
    Layout layout_;
    std::array<unsigned, 2> pending_{};
    std::vector<Interrupts::Line> lines_;
};

} // namespace lcdsim::stm32
