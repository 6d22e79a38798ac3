#include "sources/firmware/avr/identify.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

namespace lcdsim {
namespace {

// The weights of the evidence; like those of the search for pins, they are bits.
constexpr double impossible = -40;
/// Each of these two is shared by only two or three parts.
constexpr double table_fits = 6;
constexpr double stack_fits = 6;
/// A part's later versions add vectors, and data may look like one more.
constexpr double table_is_near = 3;
/// A program in assembly may lay its table out for another part, and work while it uses no interrupt.
constexpr double table_has_other_form = -5;
/// Reserved addresses are written by code that clears whole ranges, and seldom otherwise.
constexpr double stray_address = -1.5;
constexpr double most_for_stray_addresses = -9;
/// A driver for an LCD names PORT and DDR registers.
constexpr double port_address = 0.75;
constexpr double pointer_calls_are_short = -2;
constexpr double each_more_common_part = -0.05;
/// Parts within this of the best are tried in turn.
constexpr double undecided = 3;
constexpr std::size_t most_tried = 3;

/// The number in the ELF header.
unsigned architecture_of(const AvrPart& part) {
    if (!part.name.starts_with("atmega"))
        return part.flash_bytes > 0x2000 ? 35 : 25;
    return part.flash_bytes > 0x20000   ? 6
           : part.flash_bytes > 0x10000 ? 51
           : part.flash_bytes > 0x2000  ? 5
                                        : 4;
}

double weigh_table(const AvrPart& part, const CodeFacts& facts) {
    if (facts.vector_bytes == 0)
        return 0;
    if (facts.vector_bytes != part.vector_bytes())
        return table_has_other_form;
    return facts.vector_count == part.vector_count                 ? table_fits
           : std::abs(facts.vector_count - part.vector_count) <= 3 ? table_is_near
                                                                   : 0;
}

double weigh_addresses(const AvrPart& part, const CodeFacts& facts) {
    const RegisterMap map(part);
    double strays = 0;
    double ports = 0;
    for (const Address address : facts.addresses) {
        const std::string_view name = map.name_at(address);
        if (name.empty() && address >= 0x20 && (address < part.family->ram_start || address > part.ram_end))
            strays += stray_address;
        if (name.starts_with("PORT") || name.starts_with("DDR"))
            ports += port_address;
    }
    return std::max(strays, most_for_stray_addresses) + std::min(ports, table_fits);
}

double weigh_part(const AvrPart& part, const FirmwareImage& image, const CodeFacts& facts) {
    const bool is_extended = part.return_address_bytes() == 3;
    // avr-gcc has since moved some parts: from avr2 to avr25, and from avr5 to avr51.
    const unsigned own = architecture_of(part);
    const bool has_architecture =
        image.architecture == 0 || image.architecture == own || image.architecture == own / 10;
    if (image.flash.size() > part.flash_bytes || !has_architecture ||
        (facts.jumps_far && part.vector_bytes() == 2) ||
        (facts.multiplies && !part.name.starts_with("atmega")) ||
        (facts.calls_by_extended_pointer && !is_extended))
        return impossible;
    const unsigned stack = facts.first_stack.value_or(0);
    return weigh_table(part, facts) +
           (stack == part.ram_end  ? stack_fits
            : stack > part.ram_end ? -2 * stack_fits
                                   : 0) +
           (is_extended && facts.calls_by_pointer && !facts.calls_by_extended_pointer
                ? pointer_calls_are_short
                : 0);
}

PartGuess describe_guess(const AvrPart& part, const CodeFacts& facts) {
    std::vector<std::string> fitting;
    if (weigh_table(part, facts) > 0)
        fitting.push_back(fmt::format("its {} vectors", facts.vector_count));
    if (facts.first_stack == part.ram_end)
        fitting.push_back(fmt::format("its stack at 0x{:X}", part.ram_end));
    return {&part,
            fitting.empty() ? "the registers that it uses fit, and nothing else tells"
                            : fmt::format("from {}", join(fitting, " and ")),
            fitting.size() == 2};
}

} // namespace

std::vector<PartGuess> identify_part(const FirmwareImage& image, const CodeFacts& facts) {
    std::vector<std::pair<double, const AvrPart*>> ranked;
    double prior = 0;
    for (const AvrPart& part : avr_parts()) {
        if (const double bits = weigh_part(part, image, facts); bits > impossible)
            ranked.emplace_back(bits + prior, &part);
        prior += each_more_common_part;
    }
    const auto sort = [&] {
        std::stable_sort(ranked.begin(), ranked.end(),
                         [](const auto& a, const auto& b) { return a.first > b.first; });
    };
    sort();
    // Reading a part's registers takes time, so only those that could still win get that far.
    const double lead = ranked.empty() ? 0 : ranked[0].first;
    std::erase_if(ranked, [lead](const auto& entry) {
        return entry.first <= lead - stack_fits - (lead < table_fits + stack_fits - 1 ? table_fits : 0);
    });
    for (auto& [bits, part] : ranked)
        bits += weigh_addresses(*part, facts);
    sort();
    std::vector<PartGuess> guesses;
    for (const auto& [bits, part] : ranked) {
        const AvrFamily* const family = part->family;
        const bool is_new = std::none_of(guesses.begin(), guesses.end(), [family](const PartGuess& guess) {
            return guess.part->family == family;
        });
        if (bits > ranked[0].first - undecided && is_new && guesses.size() < most_tried)
            guesses.push_back(describe_guess(*part, facts));
    }
    return guesses;
}

} // namespace lcdsim
