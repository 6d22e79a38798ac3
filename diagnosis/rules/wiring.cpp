#include "diagnosis/rules/wiring.hpp"
#include "diagnosis/check.hpp"
#include "diagnosis/traffic/verdict.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

Pins swap_pins(Pins pins, PinMask a, PinMask b) {
    const auto swapped = [&](PinMask mask) {
        return static_cast<PinMask>((mask & ~(a | b)) | ((mask & a) != 0 ? b : 0) |
                                    ((mask & b) != 0 ? a : 0));
    };
    return {swapped(pins.level), swapped(pins.driven)};
}

Pins reverse_data(Pins pins, std::size_t low, std::size_t high) {
    for (; low < high; ++low, --high)
        pins = swap_pins(pins, pin::bit(low), pin::bit(high));
    return pins;
}

struct Mistake {
    std::string_view what;
    std::string_view cure;
    Pins (*undo)(Pins);
};

constexpr std::array<Mistake, 9> mistakes{{
    {"the data pins DB4-7 reversed", "reverse the four data wires",
     [](Pins p) { return reverse_data(p, 4, 7); }},
    {"the data pins DB0-7 reversed", "reverse the eight data wires",
     [](Pins p) { return reverse_data(p, 0, 7); }},
    {"RS and E swapped", "swap the RS and E wires", [](Pins p) { return swap_pins(p, pin::rs, pin::e); }},
    {"RS and R/W swapped", "swap the RS and R/W wires",
     [](Pins p) { return swap_pins(p, pin::rs, pin::rw); }},
    {"R/W and E swapped", "swap the R/W and E wires", [](Pins p) { return swap_pins(p, pin::rw, pin::e); }},
    {"R/W low; as it is, every strobe is a read", "tie R/W to ground",
     [](Pins p) { return p.with(pin::rw, 0); }},
    {"the data on DB4-7 and not on DB0-3", "move the four data wires to DB4-7",
     [](Pins p) { return p.released(pin::db).with(pin::db_high, p.level << 4); }},
    {"DB4 and DB5 swapped", "swap the DB4 and DB5 wires",
     [](Pins p) { return swap_pins(p, pin::bit(4), pin::bit(5)); }},
    {"DB5 and DB6 swapped", "swap the DB5 and DB6 wires",
     [](Pins p) { return swap_pins(p, pin::bit(5), pin::bit(6)); }},
}};

class Miswiring : public Check {
public:
    Miswiring() : Check(topic::pins) {}

    void on_pins(Site site, Pins pins) override {
        if (opening_.empty() || ((opening_.back().pins.pulled_up() ^ pins.pulled_up()) & ~pin::serial) != 0)
            opening_.push_back({site.time, pins});
        if (opening_.size() == opening_changes)
            listen(0);
    }

    void conclude(const Conclusion& end) const override {
        const std::optional<Wording> miswiring = find_miswiring(opening_);
        if (!miswiring)
            return;
        const std::size_t cause =
            end.findings.raise(rule::wiring, 0, end.first_traffic, [&] { return *miswiring; });
        // Errors stay in view, since they decide the exit status.
        for (std::size_t index = 0; index < cause; ++index) {
            const Rule& other = *end.findings[index].rule;
            if ((other.has(trait::follows_garbage) || &other == &rule::address_setup) &&
                other.level == Level::Warning)
                end.findings[index].folded_under = cause;
        }
    }

private:
    static constexpr std::size_t opening_changes = 600;

    std::vector<PinChange> opening_;
};

} // namespace

const Rule rule::wiring{
    .name = "wiring",
    .level = Level::Warning,
    .traits = trait::whole_module | trait::rests_on_pins,
    .symptom = "Top row of blocks or garbage, from a driver that is known to work",
    .cause =
        "The traffic is no initialisation as it arrives, but would be one with the pins in another order.",
    .limit = "The pins run RS, R/W, E, DB0 to DB7. A 4-bit bus uses DB4-7, and R/W must be low to write.",
    .cure = "Check each wire against the driver's pin list.",
    .make_check = make<Miswiring>,
};

std::optional<Wording> find_miswiring(std::span<const PinChange> changes) {
    constexpr double decisive_bits = 12;
    const Verdict actual = judge_traffic(traffic_of(changes));
    if (actual.initialises && actual.trial.was_set_up)
        return std::nullopt;
    const Mistake* best = nullptr;
    double best_bits = actual.bits();
    std::vector<PinChange> mended(changes.size());
    for (const Mistake& mistake : mistakes) {
        std::transform(changes.begin(), changes.end(), mended.begin(), [&](PinChange change) {
            return PinChange{change.time, mistake.undo(change.pins)};
        });
        const Verdict verdict = judge_traffic(traffic_of(mended));
        if (verdict.initialises && verdict.is_convincing() &&
            verdict.bits() > std::max(best_bits, actual.bits() + decisive_bits)) {
            best = &mistake;
            best_bits = verdict.bits();
        }
    }
    if (best == nullptr)
        return std::nullopt;
    return Wording{
        fmt::format("the traffic is no initialisation as it arrives, but would be a valid one with {}",
                    best->what),
        fmt::format("{}, or change the driver's pin list to match", best->cure)};
}

} // namespace lcdsim
