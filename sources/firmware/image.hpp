#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace lcdsim {

struct FunctionSymbol {
    std::uint32_t address;
    std::uint32_t size;
    std::string name;
};

/// An AVR program, from an ELF or Intel HEX file.
struct FirmwareImage {
    std::vector<std::uint8_t> flash;
    std::vector<std::uint8_t> eeprom;
    std::string mcu; ///< Empty where the file does not say.
    std::optional<std::int64_t> clock;
    std::vector<FunctionSymbol> functions; ///< By address.
    std::string elf;                       ///< The file's bytes, for its debug information.

    const FunctionSymbol* function_at(std::uint32_t address) const;
    /// The instruction word at a byte address; erased flash beyond the image.
    unsigned word_at(std::uint32_t address) const {
        return address + 1 < flash.size() ? flash[address] | flash[address + 1] << 8 : 0xFFFF;
    }
};

/// simavr's own loaders trust their input, so the files are read here. Throws InputError.
FirmwareImage load_image(const std::string& path);

} // namespace lcdsim
