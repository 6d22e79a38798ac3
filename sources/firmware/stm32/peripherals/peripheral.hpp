#pragma once

#include "sources/firmware/circuit.hpp"
#include "sources/firmware/stm32/interrupts.hpp"
#include "sources/firmware/stm32/pins.hpp"

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim::stm32 {

/// What RCC makes of the oscillators. A cycle is one of the core's clock, HCLK.
struct BusClocks {
    std::int64_t system_hertz = 1;
    std::array<Cycle, 2> apb_dividers{1, 1};
};

/// What every peripheral can reach.
struct Silicon {
    const Family& family;
    Core& core;
    Interrupts& interrupts;
    Pins& pins;
    BusClocks& clocks;
    Circuit& circuit;
    /// Tells the user of something that the firmware has just done, once: what, and what follows from it.
    std::function<void(std::string, std::string)> remark;
    /// The next item of the DMA channel that writes to this address, if one does.
    std::function<std::optional<std::uint32_t>(std::uint32_t)> take_by_dma;
};

constexpr std::uint32_t bit(int number) {
    return 1U << number;
}

/// A block of registers. By itself it keeps what is written to them.
class Peripheral {
public:
    /// `names` are of its registers, from the first on.
    Peripheral(const Silicon& silicon, Block its_block, std::string_view names = "",
               std::uint32_t its_bytes = 0x400)
        : block(std::move(its_block)), register_names(names), bytes(its_bytes), silicon_(silicon),
          core_(silicon.core), clock_(silicon.core.clock), words_(bytes / 4) {}
    virtual ~Peripheral() = default;
    Peripheral(const Peripheral&) = delete;
    Peripheral& operator=(const Peripheral&) = delete;

    virtual void reset() { std::fill(words_.begin(), words_.end(), 0); }
    virtual std::uint32_t read(std::uint32_t offset) { return at(offset); }
    /// Always of a whole word: the bus takes the rest of a narrower write from `at`.
    virtual void write(std::uint32_t offset, std::uint32_t value) { at(offset) = value; }
    /// Whether this write would do nothing, so that a loop may repeat it unnoticed.
    virtual bool ignores(std::uint32_t /*offset*/, std::uint32_t /*value*/) const { return false; }
    /// Whether its registers wait on the board, so that polling them is no sign of a hang.
    virtual bool takes_input() const { return false; }
    /// What in its set-up keeps a flag from coming, if it knows.
    virtual std::string_view hindrance() const { return ""; }
    /// The bus clocks have changed.
    virtual void retime() {}
    /// A DMA channel has been enabled.
    virtual void ask_dma() {}

    std::uint32_t& at(std::uint32_t offset) { return words_[offset / 4]; }
    std::uint32_t at(std::uint32_t offset) const { return words_[offset / 4]; }
    bool has(std::uint32_t offset, std::uint32_t bits) const { return (at(offset) & bits) != 0; }
    std::uint32_t field(std::uint32_t offset, int lowest, int width) const {
        return at(offset) >> lowest & (bit(width) - 1);
    }

    const Block block;
    const std::string_view register_names; ///< Empty if lcdsim does not model it.
    const std::uint32_t bytes;

protected:
    void put(std::uint32_t offset, std::uint32_t bits, bool value) {
        at(offset) = value ? at(offset) | bits : at(offset) & ~bits;
    }
    Cycle bus_divider() const {
        return silicon_.clocks.apb_dividers[block.base - peripheral_space < 0x10000 ? 0 : 1];
    }
    /// Its first interrupt, or its last.
    Interrupts::Line first_line() const { return {block.interrupts.front()}; }
    Interrupts::Line last_line() const { return {block.interrupts.back()}; }

    const Silicon& silicon_;
    Core& core_;
    Clock& clock_;

private:
    std::vector<std::uint32_t> words_;
};

} // namespace lcdsim::stm32
