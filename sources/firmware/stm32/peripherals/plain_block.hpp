#pragma once

#include "sources/firmware/stm32/peripherals/peripheral.hpp"

#include <cstdint>
#include <map>

namespace lcdsim::stm32 {

/// A peripheral that lcdsim does not model. It keeps what is written, and shows only the flags that firmware
/// waits for on its way to the display.
class PlainBlock : public Peripheral {
public:
    PlainBlock(const Silicon& silicon, const Block& its_block);

    void reset() override;
    std::uint32_t read(std::uint32_t offset) override;

    bool ignores(std::uint32_t offset, std::uint32_t value) const override { return at(offset) == value; }

private:
    std::map<std::uint32_t, std::uint32_t> constants_;

    bool is_can_;
};

} // namespace lcdsim::stm32
