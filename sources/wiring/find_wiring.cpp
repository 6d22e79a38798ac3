#include "sources/wiring/find_wiring.hpp"

#include "support/error.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

/// Two wirings closer than this are a toss-up.
constexpr double decisive_bits = 3;

Wiring only(Wiring wiring, unsigned pins) {
    for (std::size_t bit = 0; bit < wiring.channels.size(); ++bit) {
        if ((pins >> bit & 1) == 0)
            wiring.channels[bit] = Wiring::none;
    }
    return wiring;
}

[[noreturn]] void refuse_ambiguity(const Survey& survey, const std::vector<Candidate>& rivals) {
    refuse("the wiring is ambiguous; choose one of\n  {}\n  {}", as_options(rivals[0].wiring, survey.names),
           as_options(rivals[1].wiring, survey.names));
}

std::optional<FoundWiring> find_backpack(const Survey& survey, const Wiring& bus, const Setup& setup,
                                         bool by_behaviour) {
    const std::vector<Candidate> found = search_backpacks(survey, only(bus, pin::serial), setup.backpack);
    if (found.size() > 1 && found[1].verdict.is_convincing())
        refuse_ambiguity(survey, found);
    return found.empty() ? std::nullopt : std::optional{FoundWiring{found[0], by_behaviour}};
}

/// A shift register's three wires can be told apart by trying them in every order.
std::optional<FoundWiring> find_shift_register(const Survey& survey, const Setup& setup) {
    const int count = static_cast<int>(survey.names.size());
    if (count > 8 || (setup.backpack && setup.backpack->map->expander != Expander::Hc595))
        return std::nullopt;
    const Survey start{
        survey.names,
        {survey.samples.begin(),
         survey.samples.begin() + std::min<std::ptrdiff_t>(std::ssize(survey.samples), 20'000)}};
    std::optional<FoundWiring> best;
    for (int order = 0; order < count * count * count; ++order) {
        Wiring bus;
        bus[pin::scl] = order % count;
        bus[pin::sda] = order / count % count;
        bus[pin::latch] = order / count / count;
        if (bus[pin::scl] == bus[pin::sda] || bus[pin::scl] == bus[pin::latch] ||
            bus[pin::sda] == bus[pin::latch])
            continue;
        const std::vector<Candidate> found = search_backpacks(start, bus, std::nullopt);
        if (!found.empty() && (!best || found[0].verdict.bits > best->choice.verdict.bits))
            best = {found[0], true};
    }
    return best;
}

std::optional<FoundWiring> best_named(const Survey& survey, const std::vector<Wiring>& named) {
    std::optional<FoundWiring> best;
    for (const Wiring& wiring : named) {
        if (!wiring.is_parallel())
            continue;
        const Verdict verdict = judge_traffic(latches_of(pin_changes(survey, wiring)));
        const bool clearly_better =
            best && verdict.is_convincing() && verdict.bits > best->choice.verdict.bits + decisive_bits;
        if (!best || clearly_better)
            best = FoundWiring{{wiring, verdict}};
    }
    return best;
}

} // namespace

std::string as_options(const Wiring& wiring, const std::vector<std::string>& names) {
    const std::string pins = wiring.describe(names);
    const bool needs_quotes = pins.find_first_of(" []()<>$*?;&|'\\") != std::string::npos;
    std::string text = fmt::format("--pins {1}{0}{1}", pins, needs_quotes ? "\"" : "");
    if (wiring.backpack) {
        text += fmt::format(" --backpack {}", wiring.backpack->map->name);
        if (wiring.backpack->map->expander != Expander::Hc595)
            text += fmt::format("@0x{:02X}", wiring.backpack->address.value_or(0));
    }
    return text;
}

std::optional<FoundWiring> find_wiring(const Survey& survey, const std::vector<Wiring>& named,
                                       const Wiring& given, const Setup& setup) {
    const bool wants_serial = setup.backpack || (given.is_serial() && !given.is_parallel());
    const bool wants_parallel = !wants_serial && (given.wired() & ~pin::serial) != 0;
    if (auto found = wants_serial ? std::nullopt : best_named(survey, named))
        return found;
    if (!wants_parallel) {
        if (auto found = named[0].is_serial() ? find_backpack(survey, named[0], setup, false) : std::nullopt)
            return found;
        if (given.is_serial())
            return std::nullopt;
        const std::optional<Wiring> bus = search_i2c(survey);
        if (auto found = bus ? find_backpack(survey, *bus, setup, true) : std::nullopt)
            return found;
    }
    if (!wants_serial) {
        // Names that are only half a wiring may mislead, so they are tried first but not insisted on.
        const Wiring hinted = only(named[0], given.wired() | pin::address | pin::enables);
        std::vector<Candidate> found = search_parallel(survey, hinted, setup);
        if (found.empty() && hinted.wired() != given.wired())
            found = search_parallel(survey, given, setup);
        if (found.size() > 1 && found[0].verdict.bits - found[1].verdict.bits < decisive_bits)
            refuse_ambiguity(survey, found);
        if (!found.empty())
            return FoundWiring{found[0], true};
    }
    return wants_parallel ? std::nullopt : find_shift_register(survey, setup);
}

} // namespace lcdsim
