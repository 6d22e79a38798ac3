#include "sources/firmware/avr/target.hpp"

#include "sources/firmware/avr/clock_evidence.hpp"
#include "sources/firmware/avr/identify.hpp"
#include "support/error.hpp"
#include "support/quantity.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lcdsim {
namespace {

const AvrPart& named_part(const std::string& name) {
    const AvrPart* const part = find_avr_part(name);
    if (part == nullptr)
        refuse("lcdsim has no MCU {}; --mcu takes these, with their A, P, PA, L and V versions: {}",
               in_quotes(name), join(names_of(avr_parts()), ", "));
    return *part;
}

std::vector<Target> choose_parts(const Setup& setup, const FirmwareImage& image, const CodeFacts& facts,
                                 const ArduinoBoard* board) {
    if (!setup.mcu.empty())
        return {{setup.mcu, &named_part(setup.mcu)}};
    if (!image.mcu.empty()) {
        const AvrPart& part = named_part(image.mcu);
        if (board != nullptr && find_avr_part(board->mcu)->family != part.family)
            refuse("it was built for the {}, but the {} has an {}; correct --board, or insist with --mcu",
                   printable(image.mcu), board->name, board->mcu);
        return {{image.mcu, &part}};
    }
    if (board != nullptr)
        return {{std::string(board->mcu), find_avr_part(board->mcu)}};
    std::vector<Target> targets;
    for (const PartGuess& guess : identify_part(image, facts)) {
        const std::string name(guess.part->name);
        targets.push_back({.mcu = name,
                           .part = guess.part,
                           .is_certain = guess.is_firm,
                           .assumed = {{"--mcu", name, guess.why, trait::rests_on_mcu}}});
    }
    if (targets.empty())
        refuse("its code fits none of the MCUs that lcdsim has, which are: {}",
               join(names_of(avr_parts()), ", "));
    return targets;
}

void choose_clock(Target& target, const Setup& setup, const FirmwareImage& image, const CodeFacts& facts) {
    const std::optional<Fusing> fused = read_fuses(*target.part, image.fuses);
    const std::optional<std::int64_t> by_core = arduino_core_clock(*target.part, image);
    target.has_bootloader = target.board != nullptr || by_core.has_value();
    // A sketch for an Arduino's own MCU is taken to be on that board, whose fuses turn JTAG off.
    target.knows_fuses = fused || target.board != nullptr || (by_core && board_with(*target.part) != nullptr);
    target.fusing = fused.value_or(Fusing{.has_crystal = target.board != nullptr});
    target.knows_clock = true;
    const auto take = [&](std::int64_t hertz, std::string why) {
        target.fusing.clock = hertz;
        if (!why.empty())
            target.assumed.push_back({"--clock", spell_hertz(hertz), std::move(why),
                                      target.knows_clock ? 0 : trait::rests_on_time});
    };
    if (setup.clock || target.board != nullptr || image.clock)
        return take(setup.clock.value_or(target.board != nullptr ? arduino_clock : image.clock.value_or(0)),
                    "");
    if (target.fusing.clock != 0)
        return take(target.fusing.clock, "its fuses choose the internal oscillator");
    if (by_core)
        return take(*by_core, "Arduino's millis() in it counts for that");
    if (image.built_for_clock && !target.fusing.divides_by_eight)
        return take(*image.built_for_clock, "F_CPU in its debug information");
    target.knows_clock = false;
    take(arduino_clock, "");
    const ClockGuess guess =
        guess_clock(image, target, facts)
            .value_or(ClockGuess{arduino_clock, "the default: nothing in the file tells"});
    take(guess.hertz, guess.why);
}

} // namespace

int Target::parse_pin(std::string_view name) const {
    const std::string upper = upper_case(name);
    if (upper.size() == 3 && upper[0] == 'P' && upper[1] >= 'A' && upper[1] < 'A' + port_count &&
        upper[2] >= '0' && upper[2] <= '7') {
        if (part->family->ports.find(upper[1]) == std::string_view::npos)
            refuse("the {} has no pin {}", mcu, upper);
        return port_pin(std::string_view(upper).substr(1));
    }
    const std::string_view digits =
        std::string_view(upper).substr(upper.starts_with('D') || upper.starts_with('A') ? 1 : 0);
    if (digits.empty() || digits.size() > 2 || !std::all_of(digits.begin(), digits.end(), is_digit))
        refuse("{} is not a pin; write it like PB4", in_quotes(name));
    const ArduinoBoard* const header = board == nullptr && has_bootloader ? board_with(*part) : board;
    if (header == nullptr)
        refuse("{} is an Arduino pin number, which needs --board uno, nano, mega or leonardo; or write it "
               "like PB4",
               in_quotes(name));
    const int pin = header->pin(parse_integer(digits, 99) + (upper[0] == 'A' ? header->first_analog : 0));
    if (pin == no_pin)
        refuse("the {} has no digital pin {}", header->name, upper);
    return parse_pin(mcu_pin_name(pin));
}

int Target::next_on_header(int pin) const {
    const ArduinoBoard* const own = board_with(*part);
    const ArduinoBoard& header = own != nullptr ? *own : find_board("uno");
    std::size_t number = 0;
    while (header.pin(number) != pin && header.pin(number) != no_pin)
        ++number;
    return header.pin(number + 1);
}

std::vector<Target> choose_targets(const Setup& setup, const FirmwareImage& image) {
    const ArduinoBoard* const board = setup.board.empty() ? nullptr : &find_board(setup.board);
    const CodeFacts facts = read_code_facts(image);
    std::vector<Target> targets = choose_parts(setup, image, facts, board);
    for (Target& target : targets) {
        target.board = board;
        choose_clock(target, setup, image, facts);
    }
    return targets;
}

} // namespace lcdsim
