#include "sources/firmware/image.hpp"

#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "support/text_input.hpp"

#include <algorithm>
#include <charconv>
#include <gelf.h>
#include <memory>
#include <numeric>
#include <span>
#include <string_view>

namespace lcdsim {
namespace {

using Bytes = std::span<const std::uint8_t>;

// Where avr-gcc puts each memory in its one address space.
constexpr std::uint64_t largest_flash = 0x40000;
constexpr std::uint64_t data_space = 0x800000;
constexpr std::uint64_t eeprom_space = 0x810000;
constexpr std::uint64_t fuse_space = 0x820000;
constexpr std::uint64_t largest_eeprom = 0x10000;

constexpr std::size_t longest_symbol = 2000;

void put(std::vector<std::uint8_t>& memory, std::size_t offset, Bytes bytes) {
    memory.resize(std::max(memory.size(), offset + bytes.size()), 0xFF);
    std::copy(bytes.begin(), bytes.end(), memory.begin() + static_cast<std::ptrdiff_t>(offset));
}

void store_arm(FirmwareImage& image, std::uint64_t address, Bytes bytes) {
    for (const std::uint32_t start : {arm_flash_start, arm_flash_alias}) {
        if (address >= start && address + bytes.size() <= start + arm_flash_bytes)
            return put(image.flash, address - start, bytes);
    }
    // Proteus links for address 0, where the chip shows its flash too. So do other makers' tools.
    if (address == 0 && image.flash.empty())
        image.is_linked_at_zero = lower_case(image.elf).find("stm32") != std::string::npos;
    if (image.is_linked_at_zero && address + bytes.size() <= arm_flash_bytes)
        return put(image.flash, address, bytes);
    // What lies higher is RAM, option bytes or an outside memory.
    if (image.flash.empty() && address < 0x1FF0'0000)
        refuse("has code at 0x{:08X}, so it is for another ARM chip: an STM32's flash starts at 0x{:08X}; "
               "other MCUs can use the C API",
               address, arm_flash_start);
}

void store(FirmwareImage& image, std::uint64_t address, Bytes bytes) {
    if (image.elf.empty() && image.flash.empty() && address >= arm_flash_start)
        image.processor = Processor::Arm;
    if (image.processor == Processor::Arm)
        return bytes.empty() ? void() : store_arm(image, address, bytes);
    const bool in_eeprom = address >= eeprom_space && address + bytes.size() <= eeprom_space + largest_eeprom;
    if (address == fuse_space && bytes.size() <= 3)
        image.fuses.assign(bytes.begin(), bytes.end());
    if (bytes.empty() || (address >= data_space && !in_eeprom))
        return; // RAM, lock bits and signatures.
    if (!in_eeprom && address + bytes.size() > largest_flash)
        refuse("has code at 0x{:X}, beyond any AVR's flash", address + bytes.size() - 1);
    in_eeprom ? put(image.eeprom, address - eeprom_space, bytes) : put(image.flash, address, bytes);
}

/// Returns false at the end-of-file record.
bool read_hex_record(std::string_view line, std::uint64_t& base, FirmwareImage& image) {
    std::vector<std::uint8_t> record(line.size() / 2);
    bool well_formed = line[0] == ':' && line.size() % 2 == 1 && record.size() >= 5;
    for (std::size_t at = 0; well_formed && at < record.size(); ++at) {
        const char* const digits = &line[1 + 2 * at];
        well_formed = std::from_chars(digits, digits + 2, record[at], 16).ptr == digits + 2;
    }
    if (!well_formed || record.size() != record[0] + 5U)
        refuse("{} is not a whole Intel HEX record", in_quotes(line));
    if (std::accumulate(record.begin(), record.end(), 0) % 256 != 0)
        refuse("the record's checksum is wrong");
    const Bytes data = Bytes(record).subspan(4, record[0]);
    const int type = record[3];
    if (type > 5 || ((type == 2 || type == 4) && data.size() != 2))
        refuse("a record of type {} with {} is not Intel HEX", type, counted(data.size(), "byte"));
    if (type == 0)
        store(image, base + (record[1] << 8 | record[2]), data);
    if (type == 2 || type == 4)
        base = static_cast<std::uint64_t>(data[0] << 8 | data[1]) << (type == 2 ? 4 : 16);
    return type != 1;
}

void read_hex(const std::string& path, FirmwareImage& image) {
    TextInput input(path, limits::firmware_bytes);
    std::uint64_t base = 0;
    while (const std::optional<std::string_view> line = input.next_line()) {
        if (trim(*line).empty())
            continue;
        if (!at_place(fmt::format("{}:{}", path, input.line_number()),
                      [&] { return read_hex_record(trim(*line), base, image); }))
            return;
    }
    refuse("{}: has no end-of-file record, so it is cut short or is not Intel HEX", path);
}

std::string text_at(Bytes bytes, std::size_t offset) {
    const Bytes rest = bytes.subspan(std::min(offset, bytes.size()));
    return {rest.begin(), std::find(rest.begin(), rest.end(), 0)};
}

/// simavr's AVR_MCU() macro writes tag, length and value.
void read_simavr_tags(Bytes bytes, FirmwareImage& image) {
    for (; bytes.size() >= 2 && bytes.size() >= bytes[1] + 2U; bytes = bytes.subspan(bytes[1] + 2U)) {
        const Bytes value = bytes.subspan(2, bytes[1]);
        if (bytes[0] == 1)
            image.mcu = text_at(value, 0);
        if (bytes[0] == 2 && value.size() == 4)
            image.clock = value[0] | value[1] << 8 | value[2] << 16 | std::int64_t{value[3]} << 24;
    }
}

/// The one word that follows `prefix` wherever it occurs; empty if there are none, or several.
std::string_view only_word_after(std::string_view text, std::string_view prefix) {
    std::string_view word;
    for (std::size_t at = text.find(prefix); at != std::string_view::npos; at = text.find(prefix, at + 1)) {
        const std::string_view rest = text.substr(at + prefix.size(), 24);
        const std::string_view found = rest.substr(0, std::find_if(rest.begin(), rest.end(), [](char c) {
                                                          return !is_letter(c) && !is_digit(c);
                                                      }) - rest.begin());
        if (!word.empty() && !found.empty() && found != word)
            return {};
        word = found.empty() ? word : found;
    }
    return word;
}

/// The compiler's options and macros, where the debug information has them.
void read_build_options(FirmwareImage& image) {
    for (const std::string_view prefix : {"-mmcu=at", "__AVR_AT"}) {
        if (const std::string_view name = only_word_after(image.elf, prefix);
            image.mcu.empty() && !name.empty())
            image.mcu = "at" + lower_case(name);
    }
    const std::string_view hertz = only_word_after(image.elf, "F_CPU ");
    std::int64_t number = 0;
    std::from_chars(hertz.data(), hertz.data() + hertz.size(), number);
    image.built_for_clock = number;
    for (std::optional<std::int64_t>* const clock : {&image.clock, &image.built_for_clock}) {
        if (*clock < 1000 || *clock > 100'000'000)
            clock->reset();
    }
}

void read_symbols(Elf* elf, Elf_Data* data, std::size_t strings, FirmwareImage& image) {
    GElf_Sym symbol;
    for (int index = 0; gelf_getsym(data, index, &symbol) != nullptr; ++index) {
        const char* const name = elf_strptr(elf, strings, symbol.st_name);
        if (GELF_ST_TYPE(symbol.st_info) != STT_FUNC || name == nullptr || symbol.st_size == 0)
            continue;
        image.functions.push_back(
            {static_cast<std::uint32_t>(symbol.st_value) & ~1U, // Bit 0 marks Thumb code.

             static_cast<std::uint32_t>(symbol.st_size),
             std::string(std::string_view(name).substr(0, longest_symbol))});
    }
    std::stable_sort(image.functions.begin(), image.functions.end(),
                     [](const auto& a, const auto& b) { return a.address < b.address; });
}

void read_sections(Elf* elf, FirmwareImage& image) {
    std::size_t names = 0;
    if (elf_getshdrstrndx(elf, &names) != 0)
        return;
    for (Elf_Scn* section = elf_nextscn(elf, nullptr); section != nullptr;
         section = elf_nextscn(elf, section)) {
        GElf_Shdr header;
        Elf_Data* const data =
            gelf_getshdr(section, &header) != nullptr ? elf_getdata(section, nullptr) : nullptr;
        const char* const name =
            data != nullptr && data->d_buf != nullptr ? elf_strptr(elf, names, header.sh_name) : nullptr;
        if (name == nullptr)
            continue;
        const Bytes bytes(static_cast<const std::uint8_t*>(data->d_buf), data->d_size);
        // avr-libc's note: a 16-byte header, six sizes, an offset table of two words, and then the strings.
        if (std::string_view(name) == ".note.gnu.avr.deviceinfo" && image.mcu.empty())
            image.mcu = text_at(bytes, 16 + 24 + 8 + 1);
        if (std::string_view(name) == ".mmcu")
            read_simavr_tags(bytes, image);
        if (header.sh_type == SHT_SYMTAB && image.functions.empty())
            read_symbols(elf, data, header.sh_link, image);
    }
}

void read_elf(FirmwareImage& image) {
    elf_version(EV_CURRENT);
    const std::unique_ptr<Elf, int (*)(Elf*)> elf(elf_memory(image.elf.data(), image.elf.size()), &elf_end);
    GElf_Ehdr header;
    if (!elf || gelf_getehdr(elf.get(), &header) == nullptr)
        refuse("is a damaged ELF file: its header is unreadable");
    if (header.e_machine != EM_AVR && header.e_machine != EM_ARM)
        refuse("is an ELF file for another processor (machine {}), not for an AVR or an STM32; other MCUs "
               "can use the C API",
               header.e_machine);
    image.processor = header.e_machine == EM_ARM ? Processor::Arm : Processor::Avr;
    if (header.e_type != ET_EXEC)
        refuse("is an object file, not a linked program");
    if (header.e_shoff + std::uint64_t{header.e_shnum} * header.e_shentsize > image.elf.size())
        refuse("is a damaged ELF file: it is cut short");
    const Bytes file(reinterpret_cast<const std::uint8_t*>(image.elf.data()), image.elf.size());
    for (int index = 0; index < std::min<int>(header.e_phnum, 256); ++index) {
        GElf_Phdr segment;
        const bool is_read = gelf_getphdr(elf.get(), index, &segment) != nullptr;
        // A segment that is only zeroed takes no room in the file, and a linker may place it anywhere.
        if (is_read && (segment.p_type != PT_LOAD || segment.p_filesz == 0))
            continue;
        if (!is_read || segment.p_offset > file.size() || segment.p_filesz > file.size() - segment.p_offset)
            refuse("is a damaged ELF file: segment {} lies outside it", index);
        store(image, segment.p_paddr & 0xFFFFFFFF, file.subspan(segment.p_offset, segment.p_filesz));
    }
    image.architecture = header.e_flags & 0x7F;
    read_sections(elf.get(), image);
    if (image.processor == Processor::Avr)
        read_build_options(image);
}

/// It does not say where it belongs, but one that follows a bootloader has its vectors point past that.
void read_raw(const std::string& path, FirmwareImage& image) {
    const std::string text = read_bytes(path, arm_flash_bytes);
    const Bytes bytes(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
    constexpr std::size_t core_vectors = 16;
    std::uint32_t lowest = arm_flash_bytes;
    std::uint32_t highest = 0;
    for (std::size_t at = 4; at + 4 <= std::min(bytes.size(), 4 * core_vectors); at += 4) {
        const std::uint32_t offset = (bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16) % arm_flash_bytes;
        if ((offset & 1) != 0 && (at == 4 || bytes[at + 3] == 0x08)) {
            lowest = std::min(lowest, offset);
            highest = std::max(highest, offset);
        }
    }
    // Bootloaders take whole sectors, so the roundest place that fits is the likeliest.
    std::uint32_t start = 0;
    for (std::uint32_t round = arm_flash_bytes; round >= 0x400 && highest >= start + bytes.size(); round /= 2)
        start = lowest / round * round;
    if (highest >= start + bytes.size() || start + bytes.size() > arm_flash_bytes)
        refuse("{}: its vectors point past its end, so it is cut short", path);
    image.processor = Processor::Arm;
    image.is_raw = true;
    put(image.flash, start, bytes);
}

} // namespace

const FunctionSymbol* FirmwareImage::function_at(std::uint32_t address) const {
    const auto after = std::partition_point(functions.begin(), functions.end(),
                                            [&](const FunctionSymbol& f) { return f.address <= address; });
    return after != functions.begin() && address - (after - 1)->address < (after - 1)->size ? &*(after - 1)
                                                                                            : nullptr;
}

std::string renamed(std::string text, const Renamings& renamings) {
    for (const auto& [from, to] : renamings) {
        for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
            text.replace(at, from.size(), to);
    }
    return text;
}

std::vector<std::uint8_t> load_eeprom(const std::string& path) {
    const std::string start = read_start(path);
    const std::string name = lower_case(path);
    if (!trim(start).starts_with(':') && !name.ends_with(".hex") &&
        !(name.ends_with(".eep") && !start.empty())) {
        const std::string bytes = read_bytes(path, largest_eeprom);
        return {bytes.begin(), bytes.end()};
    }
    FirmwareImage image;
    read_hex(path, image);
    return image.eeprom.empty() ? image.flash : image.eeprom;
}

FirmwareImage load_image(const std::string& path) {
    FirmwareImage image;
    const bool is_raw = is_vector_table(read_first_bytes(path));
    const std::string start = is_raw ? "" : read_start(path);
    if (start.starts_with("\177ELF")) {
        image.elf = read_bytes(path, limits::firmware_bytes);
        at_place(path, [&] { read_elf(image); });
    } else if (trim(start).starts_with(':')) {
        read_hex(path, image);
    } else if (is_raw) {
        read_raw(path, image);
    } else {
        refuse("{}: is neither an ELF nor an Intel HEX file, nor a BIN file that starts with an STM32's "
               "vector table",
               path);
    }
    if (image.flash.empty())
        refuse("{}: holds no code", path);
    return image;
}

} // namespace lcdsim
