// The AVRs that lcdsim knows, as their datasheets describe them. register_map.hpp reads the texts.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace lcdsim {

/// Where a generation of parts has its registers.
struct AvrLayout {
    /// "20:" sets the address, and each name takes the next one; "-" is a gap, and "|" joins two names.
    std::string_view registers;
    /// "TIFR: TOV0 - TOV1" names a register's bits from bit 0 up.
    std::string_view bits;
    /// A write to PINx toggles, and sbi and cbi touch one bit only.
    bool is_modern;
    /// "2=8000": the internal oscillator, in kHz, that each value of the CKSEL fuses selects.
    std::string_view oscillators;
};

/// Parts that differ only in their memories.
struct AvrFamily {
    const AvrLayout* layout;
    std::string_view ports;
    std::uint16_t ram_start;
    /// From vector 1 on, each by the name of its flag; "-" is one that lcdsim never raises.
    std::string_view vectors;
    /// "UART0=D0,D1": a function's pins. A letter alone is a whole port.
    std::string_view pins;
    std::string_view own_registers{};
    std::string_view own_bits{};
    double reference_volts = 2.56; ///< The ADC's, with both REFS bits set.
    std::uint8_t bandgap_channel = 0x1E;
};

struct AvrPart {
    std::string_view name;
    const AvrFamily* family;
    std::uint32_t flash_bytes;
    std::uint16_t ram_end;
    std::uint16_t eeprom_bytes;
    int vector_count; ///< With the reset vector.

    /// Parts of over 8 KiB have `jmp`, and room for one in each vector.
    unsigned vector_bytes() const { return flash_bytes > 8192 ? 4 : 2; }
    unsigned return_address_bytes() const { return flash_bytes > 0x20000 ? 3 : 2; }
};

/// The most common first.
std::span<const AvrPart> avr_parts();

/// Takes the "A", "P", "PA", "L" and "V" parts for their plain relatives. Null if there is none.
const AvrPart* find_avr_part(std::string_view name);

} // namespace lcdsim
