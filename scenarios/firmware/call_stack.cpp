#include "scenarios/firmware/call_stack.hpp"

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
    const bool is_sketch = frame.file.ends_with(".ino");
    const bool in_library = !is_sketch && (frame.file.starts_with("/usr/") ||
                                           contains_any(frame.file, {"/cores/", "/libraries/", "/libdeps/"}));
    return in_library || contains_any(function, {"lcd", "hd44780", "liquidcrystal", "print::", "twi", "i2c",
                                                 "wire::", "digitalwrite", "pinmode", "shiftout", "strobe",
                                                 "pulse", "nibble", "fputc", "fputs", "vfprintf"});
}

} // namespace

bool CallStacks::jumps_to(const FunctionSymbol& from, const FunctionSymbol& to, int hops) const {
    for (std::uint32_t at = from.address; at - from.address < from.size && at < image_.flash.size();
         at += 2) {
        const unsigned word = image_.word_at(at);
        if (word == 0x9409 || word == 0x9419)
            return true; // ijmp and eijmp could go anywhere.
        const FunctionSymbol* target =
            (word & 0xF000) == 0xC000   ? image_.function_at(relative_target(at, word, image_.flash.size()))
            : (word & 0xFE0E) == 0x940C ? image_.function_at(absolute_target(image_, at))
                                        : nullptr;
        if (target != nullptr && target != &from &&
            (target == &to || (hops > 0 && jumps_to(*target, to, hops - 1))))
            return true;
    }
    return false;
}

std::optional<std::uint32_t> CallStacks::call_before(std::uint32_t address, const FunctionSymbol* callee) {
    if (address < 4 || address > image_.flash.size())
        return std::nullopt;
    const unsigned last = image_.word_at(address - 2);
    const bool is_long = (image_.word_at(address - 4) & 0xFE0E) == 0x940E;
    if (!is_long && (last == 0x9509 || last == 0x9519))
        return address - 2; // icall and eicall
    if (!is_long && ((last & 0xF000) != 0xD000 || last == 0xD000))
        return std::nullopt; // "rcall .+0" only reserves stack.
    const std::uint32_t call = address - (is_long ? 4 : 2);
    const FunctionSymbol* target = image_.function_at(
        is_long ? absolute_target(image_, call) : relative_target(call, last, image_.flash.size()));
    if (callee == nullptr || target == callee)
        return call;
    if (target == nullptr)
        return std::nullopt;
    const auto [entry, is_new] = tail_calls_.try_emplace({target, callee});
    if (is_new)
        entry->second = jumps_to(*target, *callee, 2);
    return entry->second ? std::optional{call} : std::nullopt;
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
        const std::optional<std::uint32_t> call = call_before(2 * words, callee);
        if (!call)
            continue;
        callee = image_.function_at(*call);
        if (callee == nullptr && !image_.functions.empty())
            break; // The start-up code's call of main.
        calls_.push_back(*call);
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
