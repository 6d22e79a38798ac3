#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lcdsim {

struct FunctionSymbol {
    std::uint32_t address;
    std::uint32_t size;
    std::string name;
};

/// Pairs of a text and what replaces it.
using Renamings = std::vector<std::pair<std::string, std::string>>;

std::string renamed(std::string text, const Renamings& renamings);

enum class Processor : std::uint8_t { Avr, Arm };

/// Where an STM32's flash is, and the most that one has.
inline constexpr std::uint32_t arm_flash_start = 0x0800'0000;
inline constexpr std::uint32_t arm_flash_bytes = 0x20'0000;
/// An F7's is here too, on its instruction bus.
inline constexpr std::uint32_t arm_flash_alias = 0x20'0000;

/// Whether these bytes start as an STM32's vector table does: with a stack in RAM, and Thumb code in flash.
inline bool is_vector_table(std::string_view bytes) {
    return bytes.size() >= 8 && (bytes[3] == 0x20 || bytes[3] == 0x10) && (bytes[2] & 0xE0) == 0 &&
           (bytes[4] & 1) != 0 &&
           ((bytes[7] == 0x08 && (bytes[6] & 0xE0) == 0) || (bytes[7] == 0 && (bytes[6] & 0xE0) == 0x20));
}

/// A program, from an ELF, Intel HEX or BIN file.
struct FirmwareImage {
    Processor processor = Processor::Avr;
    bool is_raw = false;             ///< From a BIN file.
    bool is_linked_at_zero = false;  ///< Of an STM32.
    std::vector<std::uint8_t> flash; ///< From the start of the flash.
    std::vector<std::uint8_t> eeprom;
    std::vector<std::uint8_t> fuses; ///< Low, high and extended.
    unsigned architecture = 0;       ///< 5 for avr5; 0 in a HEX file.
    std::string mcu;                 ///< Empty where the file does not say.
    std::optional<std::int64_t> clock;
    std::optional<std::int64_t> built_for_clock; ///< F_CPU, which only the delays have to agree with.
    Renamings renamings;                         ///< Of the source files' paths.
    std::vector<std::string> libraries;    ///< The folders of those that a sketch may have been built with.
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

/// From Intel HEX, as in an .eep file, or else the file's own bytes. Throws InputError.
std::vector<std::uint8_t> load_eeprom(const std::string& path);

} // namespace lcdsim
