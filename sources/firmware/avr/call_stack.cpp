#include "sources/firmware/avr/call_stack.hpp"

#include "support/text.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

constexpr std::size_t most_frames = 24;
constexpr std::size_t most_stack_bytes = 1024;
constexpr std::size_t most_stacks = 50'000;

/// For rcall and rjmp. Small parts wrap around the end of their flash.
std::uint32_t relative_target(std::uint32_t address, unsigned word, std::size_t image_size) {
    const auto offset = static_cast<std::int32_t>(word & 0x7FF) - static_cast<std::int32_t>(word & 0x800);
    return (address + 2 + 2 * offset) % std::bit_ceil(static_cast<std::uint32_t>(image_size));
}

/// For call and jmp.
std::uint32_t absolute_target(const FirmwareImage& image, std::uint32_t address) {
    return 2 * ((image.word_at(address) & 1) << 16 | image.word_at(address + 2));
}

bool contains_any(std::string_view text, std::initializer_list<std::string_view> pieces) {
    return std::any_of(pieces.begin(), pieces.end(),
                       [&](std::string_view piece) { return text.find(piece) != std::string_view::npos; });
}

bool belongs_to_driver(const Frame& frame) {
    const std::string function = lower_case(frame.function);
    const bool is_sketch = frame.file.ends_with(".ino") || frame.file.ends_with(".pde");
    const bool in_library = !is_sketch && (frame.file.starts_with("/usr/") ||
                                           contains_any(frame.file, {"/cores/", "/libraries/", "/libdeps/"}));
    return in_library || contains_any(function, {"lcd", "hd44780", "liquidcrystal", "print::", "twi", "i2c",
                                                 "wire::", "digitalwrite", "pinmode", "shiftout", "strobe",
                                                 "pulse", "nibble", "fputc", "fputs", "vfprintf"});
}

} // namespace

CallStacks::Addresses CallStacks::jumps_between(const FunctionSymbol& from, const FunctionSymbol& to,
                                                int hops) const {
    Addresses best;
    for (std::uint32_t at = from.address; at - from.address < from.size && at < image_.flash.size();
         at += 2) {
        const unsigned word = image_.word_at(at);
        const FunctionSymbol* target =
            (word & 0xF000) == 0xC000   ? image_.function_at(relative_target(at, word, image_.flash.size()))
            : (word & 0xFE0E) == 0x940C ? image_.function_at(absolute_target(image_, at))
                                        : nullptr;
        if (target == &to)
            return {at};
        if (word == 0x9409 || word == 0x9419)
            best = {at}; // ijmp and eijmp could go anywhere.
        if (target == nullptr || target == &from || hops == 0 || !best.empty())
            continue;
        best = jumps_between(*target, to, hops - 1);
        if (!best.empty())
            best.push_back(at);
    }
    return best;
}

bool CallStacks::add_call_before(std::uint32_t address, const FunctionSymbol* callee) {
    if (address < 4 || address > image_.flash.size())
        return false;
    const unsigned last = image_.word_at(address - 2);
    const bool is_long = (image_.word_at(address - 4) & 0xFE0E) == 0x940E;
    const bool is_indirect = !is_long && (last == 0x9509 || last == 0x9519);
    const bool is_relative = (last & 0xF000) == 0xD000 && last != 0xD000; // "rcall .+0" only reserves stack.
    if (!is_long && !is_indirect && !is_relative)
        return false;
    const std::uint32_t call = address - (is_long ? 4 : 2);
    const FunctionSymbol* target = image_.function_at(
        is_long ? absolute_target(image_, call) : relative_target(call, last, image_.flash.size()));
    if (!is_indirect && callee != nullptr && target != callee) {
        if (target == nullptr)
            return false;
        const auto [entry, is_new] = tail_calls_.try_emplace({target, callee});
        if (is_new)
            entry->second = jumps_between(*target, *callee, 2);
        if (entry->second.empty())
            return false;
        calls_.insert(calls_.end(), entry->second.begin(), entry->second.end());
    }
    calls_.push_back(call);
    return true;
}

Origin CallStacks::origin(const Mcu& mcu) {
    calls_.assign(1, mcu.program_counter());
    const std::span<const std::uint8_t> stack =
        mcu.stack().first(std::min(mcu.stack().size(), most_stack_bytes));
    const std::size_t width = mcu.return_address_bytes();
    const FunctionSymbol* callee = image_.function_at(calls_[0]);
    for (std::size_t at = 0; at + width <= stack.size() && calls_.size() < most_frames; ++at) {
        std::uint32_t words = 0;
        for (const std::uint8_t byte : stack.subspan(at, width))
            words = words << 8 | byte;
        if (!add_call_before(2 * words, callee))
            continue;
        callee = image_.function_at(calls_.back());
        if (callee == nullptr && !image_.functions.empty()) {
            calls_.pop_back(); // The start-up code's call of main.
            break;
        }
        at += width - 1;
    }
    if (known_.size() >= most_stacks && !known_.contains(calls_))
        calls_.resize(1);
    const auto [entry, is_new] = known_.try_emplace(calls_);
    if (is_new)
        entry->second = places_.add(describe());
    return entry->second;
}

Place CallStacks::describe() const {
    Place place;
    for (const std::uint32_t address : calls_) {
        const std::vector<Frame> frames = debug_.frames_at(address);
        place.frames.insert(place.frames.end(), frames.begin(), frames.end());
    }
    // Whatever its name, a function that moves the pins is a helper, unless it is the program's top.
    const std::string& innermost = place.frames.front().function;
    const bool is_top =
        place.frames.size() == 1 || innermost == "main" || innermost == "setup" || innermost == "loop";
    const auto first = place.frames.begin() + (is_top ? 0 : 1);
    const auto found = std::find_if_not(first, place.frames.end(), belongs_to_driver);
    place.blamed = static_cast<std::size_t>((found != place.frames.end() ? found : place.frames.end() - 1) -
                                            place.frames.begin());
    return place;
}

} // namespace lcdsim
