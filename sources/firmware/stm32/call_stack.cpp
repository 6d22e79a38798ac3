#include "sources/firmware/stm32/call_stack.hpp"

#include <cstdint>
#include <optional>

namespace lcdsim::stm32 {
namespace {

constexpr std::size_t most_frames = 24;

} // namespace

const CallStacks::Spot& CallStacks::spot_at(std::uint32_t address) {
    const auto [entry, is_new] = spots_.try_emplace(address);
    if (is_new) {
        const FunctionSymbol* const function = image_.function_at(address);
        entry->second = {frame_rule_ ? frame_rule_(address) : std::nullopt,
                         function != nullptr && function->name == "main"};
    }
    return entry->second;
}

/// The BL or BLX that would return there.
std::optional<std::uint32_t> CallStacks::call_before(std::uint32_t return_address) {
    const std::uint32_t after = return_address - 1;
    if (return_address % 2 == 0 || after >= Memory::coupled_start || after < core_.memory.lowest_code)
        return std::nullopt;
    const std::uint32_t word = core_.memory.read(after - 4).value_or(0);
    if (call_target(after - 4, word & 0xFFFF, word >> 16))
        return after - 4;
    return (word >> 16 & 0xFF87) == 0x4780 ? std::optional{after - 2} : std::nullopt;
}

bool CallStacks::leads_to(std::uint32_t call, std::uint32_t inside) {
    constexpr std::uint32_t longest_function = 0x800;
    const std::uint32_t word = core_.memory.read(call).value_or(0);
    const std::optional<std::uint32_t> target = call_target(call, word & 0xFFFF, word >> 16);
    const FunctionSymbol* const function = image_.function_at(inside);
    if (!target || function == nullptr)
        return !target || (inside - *target < longest_function && (call < *target || call > inside));
    return function == image_.function_at(*target);
}

void CallStacks::search(const Registers& registers, Calls& calls) {
    constexpr std::uint32_t most_stack_bytes = 512;
    const auto consider = [&](std::uint32_t word) {
        const std::optional<std::uint32_t> call = call_before(word);
        if (call && *call != calls.back() && leads_to(*call, calls.back()))
            calls.push_back(*call);
    };
    if (calls.size() == 1)
        consider(registers[link_register]);
    for (std::uint32_t offset = 0; offset < most_stack_bytes && calls.size() < most_frames; offset += 4) {
        const std::size_t before = calls.size();
        consider(core_.memory.read(registers[stack_pointer] + offset).value_or(0));
        if (calls.size() > before && spot_at(calls.back()).is_in_main)
            return;
    }
}

void CallStacks::trace(Calls& calls) {
    Registers registers = core_.registers();
    calls.assign(1, registers[program_counter]);
    while (calls.size() < most_frames) {
        const Spot& spot = spot_at(calls.back());
        if (spot.is_in_main)
            return;
        if (!spot.rule ||
            (spot.rule->base_register != stack_pointer && spot.rule->base_register != frame_pointer))
            return search(registers, calls);
        const FrameRule& rule = *spot.rule;
        const std::uint32_t top = registers[rule.base_register] + rule.frame_offset;
        const auto saved = [&](std::optional<std::int32_t> offset, int number) {
            return offset ? core_.memory.read(top + *offset).value_or(0) : registers[number];
        };
        // A handler's and a task's first function have no call before their return address.
        const std::optional<std::uint32_t> call = call_before(saved(rule.return_address, link_register));
        if (!call)
            return;
        calls.push_back(*call);
        registers[frame_pointer] = saved(rule.frame_pointer, frame_pointer);
        registers[stack_pointer] = top;
        registers[link_register] = 0;
    }
}

} // namespace lcdsim::stm32
