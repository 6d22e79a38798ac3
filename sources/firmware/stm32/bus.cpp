#include "sources/firmware/stm32/bus.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <cstdint>
#include <fmt/format.h>
#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace lcdsim::stm32 {
namespace {

constexpr std::uint32_t page_bytes = 0x100;

/// The word and the bit that an address in a bit-band region stands for.
std::optional<std::pair<std::uint32_t, std::uint32_t>> banded_bit(std::uint32_t address) {
    if ((address >> 25) != (0x2200'0000 >> 25) && (address >> 25) != (0x4200'0000 >> 25))
        return std::nullopt;
    return std::pair{(address & 0xF000'0000) | (address >> 5 & 0xF'FFFC),
                     bit(static_cast<int>(address / 4 % 32))};
}

} // namespace

void Bus::add(std::unique_ptr<Peripheral> peripheral) {
    const Slot& slot = slots_.emplace_back(Slot{std::move(peripheral)});
    for (std::uint32_t offset = 0; offset < slot.peripheral->bytes; offset += page_bytes)
        pages_[(slot.peripheral->block.base + offset) / page_bytes] = &slot;
}

void Bus::connect(Rcc& rcc) {
    rcc_ = &rcc;
    for (Slot& slot : slots_)
        slot.gate = rcc.gate_of(slot.peripheral->block);
    rcc.on_retime = [this] {
        for (const Slot& slot : slots_)
            slot.peripheral->retime();
    };
    rcc.on_reset = [this](Rcc::Gate reset) {
        for (const Slot& slot : slots_) {
            if (slot.gate && slot.gate->offset == reset.offset && (slot.gate->mask & reset.mask) != 0)
                slot.peripheral->reset();
        }
    };
}

void Bus::reset() {
    others_.clear();
    for (const Slot& slot : slots_)
        slot.peripheral->reset();
}

void Bus::offer_dma() {
    for (const Slot& slot : slots_)
        slot.peripheral->ask_dma();
}

const Bus::Slot* Bus::slot_at(std::uint32_t address) const {
    const auto found = pages_.find(address / page_bytes);
    return found == pages_.end() ? nullptr : found->second;
}

std::uint32_t Bus::load(std::uint32_t address, unsigned bytes) {
    // The factory's calibration values, its ID and the size of the flash only have to be plausible.
    if (address < Memory::ram_start)
        return 0x0600'0600;
    LoopWatch& watch = silicon_.core.watch;
    const auto banded = banded_bit(address);
    if (banded && banded->first < peripheral_space) {
        ++watch.effects;
        return (silicon_.core.memory.read(banded->first).value_or(0) & banded->second) != 0 ? 1 : 0;
    }
    watch.count.reset();
    const std::uint32_t word = load_word(banded ? banded->first : address & ~3U);
    watch.effects += watch.count && (banded || address % 4 != 0) ? 1 : 0;
    return banded ? ((word & banded->second) != 0 ? 1 : 0)
                  : word >> 8 * (address % 4) & (~0U >> (32 - 8 * bytes));
}

std::uint32_t Bus::load_word(std::uint32_t address) {
    const Slot* const slot = slot_at(address);
    LoopWatch& watch = silicon_.core.watch;
    const Cycle horizon = std::exchange(watch.horizon, no_cycle);
    const auto other = slot == nullptr ? others_.find(address) : others_.end();
    const std::uint32_t value =
        slot != nullptr
            ? (has_clock(*slot) ? slot->peripheral->read(address - slot->peripheral->block.base) : 0)
        : other != others_.end() ? other->second
                                 : 0;
    if (watch.horizon == no_cycle && (slot == nullptr || !slot->peripheral->takes_input()))
        note_poll(address, value);
    watch.holds_until(horizon);
    return value;
}

void Bus::note_poll(std::uint32_t address, std::uint32_t value) {
    constexpr Cycle longest_pass = 1000;
    constexpr Time shortest_long_poll = 2_ms;
    const Core& core = silicon_.core;
    const Cycle cycle = core.clock.cycle();
    const Time now = core.clock.now();
    Poll& poll = *std::min_element(polls_.begin(), polls_.end(), [address](const Poll& a, const Poll& b) {
        return std::pair{a.address != address, a.last} < std::pair{b.address != address, b.last};
    });
    if (poll.address != address || poll.value != value ||
        (cycle - poll.last_cycle > longest_pass && !poll.may_skip))
        poll = {address, value, now};
    poll.last = now;
    poll.last_cycle = cycle;
    poll.may_skip = core.skipper.is_recording();
    if (now - poll.since >= shortest_long_poll)
        long_poll_ = poll;
}

void Bus::store(std::uint32_t address, unsigned bytes, std::uint32_t value) {
    Core& core = silicon_.core;
    if (address < Memory::ram_start)
        return core.crash(
            fmt::format("wrote to 0x{:08X}, below RAM, as a stack that has outgrown it does", address));
    const auto banded = banded_bit(address);
    if (!banded)
        return store_word(address & ~3U, value << 8 * (address % 4),
                          ~0U >> (32 - 8 * bytes) << 8 * (address % 4));
    const auto [word, mask] = *banded;
    const bool is_ram = word < peripheral_space;
    const std::uint32_t before = is_ram ? core.memory.read(word).value_or(0) : load_word(word);
    const std::uint32_t after = (value & 1) != 0 ? before | mask : before & ~mask;
    core.watch.effects += is_ram ? 1 : 0;
    is_ram ? void(core.memory.write(word, after)) : store_word(word, after, ~0U);
}

void Bus::store_word(std::uint32_t address, std::uint32_t value, std::uint32_t mask) {
    constexpr std::size_t most_others = 100'000;
    LoopWatch& watch = silicon_.core.watch;
    const Slot* const slot = slot_at(address);
    if (slot == nullptr) {
        if (others_.size() >= most_others && !others_.contains(address))
            return;
        std::uint32_t& word = others_[address];
        watch.effects += ((word ^ value) & mask) != 0 ? 1 : 0;
        word ^= (word ^ value) & mask;
        return;
    }
    Peripheral& peripheral = *slot->peripheral;
    const std::uint32_t offset = address - peripheral.block.base;
    const std::uint32_t whole = (peripheral.at(offset) & ~mask) | (value & mask);
    if (peripheral.ignores(offset, whole))
        return;
    if (!has_clock(*slot)) {
        if (whole != 0)
            silicon_.remark(fmt::format("wrote to {} while its clock was off", peripheral.block.name),
                            "such writes are lost, so enable it in RCC first");
        return;
    }
    ++watch.effects;
    // Firmware that works a peripheral is not waiting on it.
    for (Poll& poll : polls_)
        poll.address = poll.address / page_bytes == address / page_bytes ? 0 : poll.address;
    peripheral.write(offset, whole);
    after_store();
}

bool Bus::models(std::uint32_t address) const {
    const Slot* const slot = slot_at(address);
    return slot != nullptr && !slot->peripheral->register_names.empty();
}

std::string Bus::describe(std::uint32_t address) const {
    const Slot* const slot = slot_at(address);
    if (slot == nullptr)
        return fmt::format("the register at 0x{:08X}", address);
    const Peripheral& peripheral = *slot->peripheral;
    const Words names = split_words(peripheral.register_names);
    const std::size_t index = (address - peripheral.block.base) / 4;
    const std::string_view hindrance = has_clock(*slot) ? peripheral.hindrance() : "its clock is off";
    return fmt::format("{}'s {}{}", peripheral.block.name,
                       index < names.size() && names[index] != "-"
                           ? std::string(names[index])
                           : fmt::format("register at 0x{:08X}", address),
                       hindrance.empty() ? "" : fmt::format(" ({})", hindrance));
}

std::string Bus::owners_of(int interrupt) const {
    Words names;
    for (const Slot& slot : slots_) {
        const Block& block = slot.peripheral->block;
        if (std::count(block.interrupts.begin(), block.interrupts.end(), interrupt) > 0 && has_clock(slot))
            names.emplace_back(block.name);
    }
    return join(names, " or ");
}

} // namespace lcdsim::stm32
