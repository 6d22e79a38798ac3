#pragma once

#include "sources/firmware/image.hpp"
#include <cstring>

#include <algorithm>
#include <cstdint>
#include <optional>

#include <vector>

namespace lcdsim::stm32 {

/// The flash and RAM of the largest STM32 that lcdsim knows, since an image does not give its part's sizes.
class Memory {
public:
    static constexpr std::uint32_t ram_start = 0x2000'0000;
    static constexpr std::uint32_t coupled_start = 0x1000'0000;

    explicit Memory(const FirmwareImage& image)
        : flash(arm_flash_bytes, 0xFF), boot(image.is_linked_at_zero ? arm_flash_bytes : 0x1'0000),
          lowest_code(image.is_linked_at_zero ? 0 : arm_flash_alias) {
        std::copy(image.flash.begin(), image.flash.end(), flash.begin());
        std::copy_n(flash.begin(), boot.size(), boot.begin());
    }

    /// Null unless all of it is RAM.
    std::uint8_t* in_ram(std::uint32_t address, std::uint32_t bytes) {
        std::uint8_t* const found = within(ram, address - ram_start, bytes);
        return found != nullptr ? found : within(coupled, address - coupled_start, bytes);
    }

    /// From RAM or flash; little-endian, as the host is.
    std::optional<std::uint32_t> read(std::uint32_t address, std::uint32_t bytes = 4) {
        const std::uint8_t* found = in_ram(address, bytes);
        for (const std::uint32_t start : {arm_flash_start, arm_flash_alias})
            found = found != nullptr ? found : within(flash, address - start, bytes);
        found = found != nullptr ? found : within(boot, address, bytes);
        if (found == nullptr)
            return std::nullopt;
        std::uint32_t value = 0;
        std::memcpy(&value, found, bytes);
        return value;
    }

    /// False if it is not RAM.
    bool write(std::uint32_t address, std::uint32_t value, std::uint32_t bytes = 4) {
        std::uint8_t* const found = in_ram(address, bytes);
        if (found != nullptr)
            std::memcpy(found, &value, bytes);
        return found != nullptr;
    }

    std::vector<std::uint8_t> flash;
    std::vector<std::uint8_t> ram = std::vector<std::uint8_t>(0x10'0000);
    std::vector<std::uint8_t> coupled = std::vector<std::uint8_t>(0x1'0000);
    /// At address 0. It is a copy, so that a write through a null pointer leaves the flash alone, as on the
    /// chip.
    std::vector<std::uint8_t> boot;
    std::uint32_t lowest_code; ///< Below it, an F7 may have code that is not the image's.

private:
    static std::uint8_t* within(std::vector<std::uint8_t>& memory, std::uint32_t offset,
                                std::uint32_t bytes) {
        return std::uint64_t{offset} + bytes <= memory.size() ? memory.data() + offset : nullptr;
    }
};

} // namespace lcdsim::stm32
