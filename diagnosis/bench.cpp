#include "diagnosis/bench.hpp"

#include "diagnosis/rules/condition_rules.hpp"
#include "diagnosis/rules/wiring_rule.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

constexpr std::size_t opening_changes = 600;
constexpr Time longest_driven_strobe = 10_ms;

bool loses_writes(Rule rule) {
    return rule == Rule::PowerOnWait || rule == Rule::WriteWhileBusy || rule == Rule::NibbleSync;
}

} // namespace

Bench::Bench(const Hardware& hardware, const Conditions& conditions, bool with_glass,
             std::vector<Observer*> observers)
    : display_(hardware, conditions, with_glass), observers_(std::move(observers)) {
    for (int unit = 0; unit < display_.units(); ++unit) {
        units_.push_back(
            {BusChecker(display_.controller(unit).enable(), hardware.chip->bus_limits(conditions.vdd))});
    }
}

void Bench::advance(Time until) {
    if (until <= now_)
        return;
    // Several `set`s in one instant are judged together.
    if (conditions_set_) {
        judge_conditions(findings_);
        conditions_set_.reset();
    }
    for (Observer* observer : observers_)
        observer->time_passes(display_, until);
    now_ = until;
}

void Bench::set_any_pins(Site site, Pins pins) {
    const Pins before = display_.pins();
    if (conditions_set_ || !observers_.empty())
        advance(site.time);
    now_ = site.time;
    if (pins == before)
        return;
    last_origin_ = site.origin;
    const PinMask first_levels = display_.controller(0).levels();
    const PinMask second_levels = display_.controller(1).levels();
    const unsigned strobed = display_.set_pins(site.time, pins);
    for (Observer* observer : observers_)
        observer->pins_changed(display_, site);
    if (opening_.size() < opening_changes)
        follow_opening(site, before, pins);
    check_unit(0, site, first_levels, before, (strobed & 1) != 0);
    if (display_.units() > 1)
        check_unit(1, site, second_levels, before, (strobed & 2) != 0);
    const bool plain = observers_.empty() && opening_.size() == opening_changes && !conditions_set_ &&
                       !connecting_ && !pins.high(pin::e) && ((before.pulled_up() & pin::rw) == 0) &&
                       display_.takes_plain_writes();
    plain_driven_ = plain ? pins.driven : no_plain_writes;
}

void Bench::follow_opening(Site site, Pins before, Pins pins) {
    if (((before.pulled_up() ^ pins.pulled_up()) & ~pin::serial) == 0 && !opening_.empty())
        return;
    opening_.push_back({site.time, pins});
    if (function_set_seen_)
        return;
    function_set_seen_ = display_.controller().last_strobe().op == Op::FunctionSet;
    // Drivers tell backpacks apart by writing all ones and all zeros, which makes ragged strobes.
    const bool probing =
        (pins.driven & pin::scl) != 0 && (pins.pulled_up() & pin::address) != 0 && pins.high(pin::e);
    if (probing)
        units_[0].checker.overlook_open_strobe(pin::e);
    if (before.high(pin::e) == pins.high(pin::e))
        return;
    // So does an MCU in reset, whose pins drift high until it takes them over.
    const bool stray = !pins.high(pin::e) && site.time - first_rise_ > longest_driven_strobe;
    if (pins.high(pin::e))
        first_rise_ = site.time;
    if (stray)
        units_[0].checker.overlook_open_strobe(pin::e);
    for (const Rule rule : {Rule::AddressSetup, Rule::BusContention})
        stray ? findings_.retract(rule, 0) : findings_.confirm(rule, 0);
}

inline void Bench::check_unit(int unit, Site site, PinMask levels_before, Pins pins_before, bool strobed) {
    const Controller& controller = display_.controller(unit);
    if (!controller.powered() || connecting_)
        return;
    BusChecker& checker = units_[unit].checker;
    const Pins pins = display_.pins();
    checker.check_timing(site, levels_before, controller.levels(), findings_);
    if (pins.driven != pins_before.driven || (pins.driven & controller.enable()) == 0 ||
        (controller.levels() & pin::rw) != 0) {
        const PinMask answers =
            display_.sampling().recorded && ((controller.levels() | levels_before) & pin::rw) != 0 ? pin::db
                                                                                                   : 0;
        checker.check_drivers(site, pins_before.released(answers), pins.released(answers), controller,
                              findings_);
    }
    if (strobed)
        on_strobe(unit, site, pins_before);
}

inline StrobeContext Bench::count_strobe(int unit, Site site) {
    const Controller& controller = display_.controller(unit);
    transactions_ += controller.last_strobe().outcome == Strobe::Outcome::Completed ? 1 : 0;
    units_[unit].checker.set_bus_width(controller.registers().eight_bit);
    last_origin_ = site.origin;
    return {controller.last_strobe(), controller, display_, findings_, site, unit, ++units_[unit].strobes};
}

[[gnu::always_inline]] inline void Bench::apply_rules(const StrobeContext& context) {
    Unit& unit = units_[context.unit];
    used_four_bits_ |= context.strobe.four_bit;
    unit.nibbles.on_strobe(context);
    unit.busy.on_strobe(context);
    unit.init.on_strobe(context);
    if (context.strobe.outcome != Strobe::Outcome::Completed || !unit.init.initialised())
        return;
    unit.usage.on_transfer(context);
    unit.layout.on_transfer(context);
    unit.glyphs.on_transfer(context);
    unit.utf8.on_transfer(context);
}

void Bench::on_plain_strobe(Site site) {
    apply_rules(count_strobe(0, site));
}

void Bench::on_strobe(int unit, Site site, Pins held) {
    const StrobeContext context = count_strobe(unit, site);
    if (!observers_.empty())
        announce(unit, site);
    if (units_[unit].checker.take_overlooked()) {
        if (context.strobe.op == Op::FunctionSet)
            units_[unit].init.on_strobe(context);
        return;
    }
    if (first_traffic_.time == Time{})
        first_traffic_ = site;
    if (context.strobe.read) {
        ++reads_;
        if (display_.sampling().recorded)
            audit_.on_read(context, held);
    }
    apply_rules(context);
}

void Bench::announce(int unit, Site site) {
    const Strobe& strobe = display_.controller(unit).last_strobe();
    Transaction& open = units_[unit].open;
    if (!strobe.second_half) {
        const bool must_wait = (strobe.rs || !strobe.read) && strobe.busy_until > long_ago;
        open = {{},
                last_transaction_ == long_ago ? never : site.time - last_transaction_,
                must_wait ? site.time - strobe.busy_until : never};
    }
    if (strobe.outcome == Strobe::Outcome::FirstHalf)
        return;
    const bool lost = strobe.outcome == Strobe::Outcome::Lost;
    const std::uint8_t byte = lost && !strobe.read ? strobe.bus : strobe.byte;
    const Transaction transaction{site,
                                  open.gap,
                                  open.margin,
                                  decode_op(strobe.rs, strobe.read, byte),
                                  byte,
                                  strobe.address,
                                  static_cast<std::uint8_t>(unit),
                                  strobe.in_cgram,
                                  lost,
                                  lost && strobe.four_bit && !strobe.read};
    last_transaction_ = site.time;
    for (Observer* observer : observers_)
        observer->transferred(transaction);
}

void Bench::connect(Site site, Pins pins) {

    connecting_ = true;
    plain_driven_ = no_plain_writes;
    set_any_pins(site, pins);
    connecting_ = false;
    for (int unit = 0; unit < display_.units(); ++unit)
        units_[unit].checker.overlook_open_strobe(display_.controller(unit).levels());
}

Pins Bench::sample(Site site) {
    advance(site.time);
    Pins bus = display_.pins();
    for (int unit = 0; unit < display_.units(); ++unit) {
        const Controller& controller = display_.controller(unit);
        if (!controller.is_read_open())
            continue;
        if (!units_[unit].checker.sample(site, findings_) && !display_.sampling().ignore_timing)
            continue;
        const Pins output = controller.output(site.time);
        bus = bus.merged(output.driven & ~bus.driven, output);
    }
    return bus;
}

void Bench::flag_contention(Site site) {
    const Pins driving = display_.pins().with(pin::db, 0);
    for (int unit = 0; unit < display_.units(); ++unit)
        units_[unit].checker.check_drivers(site, driving, driving, display_.controller(unit), findings_);
}

void Bench::host_waited() {
    for (Unit& unit : units_)
        unit.busy.host_waited();
}

void Bench::attach_backpack(Site site, const BackpackMap& map, std::uint8_t address) {
    backpack_.emplace(map, address);
    connect(site, backpack_->pins().with(map.expander == Expander::Hc595 ? pin::serial : pin::scl | pin::sda,
                                         pin::serial));
}

void Bench::set_wires(Site site, PinMask wires) {
    Backpack& backpack = backpack_.value();
    backpack.set_wires(wires, display_.output(site.time), display_.sampling().recorded);
    const unsigned on_the_wire = backpack.pulls_sda_low() ? wires & ~pin::sda : wires;
    set_pins(site, backpack.pins().with(display_.pins().driven & pin::serial, on_the_wire));
}

void Bench::set_conditions(Site site, const Conditions& conditions) {
    advance(site.time);
    const Conditions before = display_.conditions();
    display_.set_conditions(site.time, conditions);
    if (conditions.powered && !before.powered)
        restart_rules(Start::Cold);
    for (Unit& unit : units_)
        unit.checker.set_limits(display_.hardware().chip->bus_limits(conditions.vdd));
    conditions_set_ = site;
    notify_adjusted();
}

void Bench::set_power(Site site, bool on) {
    Conditions conditions = display_.conditions();
    conditions.powered = on;
    set_conditions(site, conditions);
}

void Bench::resume(Start start) {
    display_.resume(now_, start);
    restart_rules(start);
    if (!conditions_set_)
        conditions_set_ = Site{now_};
    notify_adjusted();
}

void Bench::restart_rules(Start start) {
    findings_.blame(std::nullopt);
    for (int number = 0; number < display_.units(); ++number) {
        Unit& unit = units_[number];
        BusyRules busy = unit.busy;
        busy.restart();
        unit = {
            unit.checker, busy, {}, InitRules(start != Start::Cold), {}, GlyphRules(start == Start::Cold)};
        unit.checker.set_bus_width(display_.controller(number).registers().eight_bit);
        unit.checker.overlook_open_strobe(display_.controller(number).levels());
    }
}

void Bench::set_sampling(const Sampling& sampling) {
    display_.set_sampling(sampling);
    for (Unit& unit : units_)
        unit.checker.set_resolution(sampling.ignore_timing ? longest_run : sampling.resolution);
    notify_adjusted();
}

void Bench::track_margins() {
    for (Unit& unit : units_)
        unit.checker.track_margins();
}

void Bench::notify_adjusted() {
    plain_driven_ = no_plain_writes;
    for (Observer* observer : observers_)
        observer->adjusted(display_, now_);
}

void Bench::judge_conditions(Findings& findings) const {
    if (conditions_set_)
        check_conditions(display_.module(), display_.conditions(), *conditions_set_, findings);
}

void Bench::excuse_findings() {
    judge_conditions(findings_);
    conditions_set_.reset();
    findings_.excuse_all();
    excused_in_hindsight_.clear();
    const Findings all = concluded();
    for (const Finding& finding : all.all()) {
        if (finding.count > finding.excused)
            excused_in_hindsight_.push_back(finding.rule);
    }
}

Findings Bench::concluded(bool at_end) const {
    Findings findings = findings_.without_occurrences();
    judge_conditions(findings);
    const std::vector<Finding>& all = findings.all();
    const auto loss = std::find_if(all.begin(), all.end(), [](const Finding& finding) {
        return finding.count > 0 && loses_writes(finding.rule);
    });
    if (loss != all.end())
        findings.blame(loss - all.begin());
    for (int unit = 0; at_end && unit < display_.units(); ++unit)
        units_[unit].init.conclude(display_, unit, {now_, last_origin_}, findings);

    if (const std::optional<Wording> miswiring = find_miswiring(opening_)) {
        const std::size_t cause = findings.raise(Rule::Wiring, 0, first_traffic_, [&] { return *miswiring; });
        // Errors stay in view, since they decide the exit status.
        for (std::size_t index = 0; index < cause; ++index) {
            const RuleInfo& rule = info(findings[index].rule);
            const bool garbage = rule.follows_garbage || rule.rule == Rule::AddressSetup;
            if (garbage && rule.level == Level::Warning)
                findings[index].folded_under = cause;
        }
    }
    for (std::size_t index = findings_.all().size(); index < all.size(); ++index) {
        if (std::count(excused_in_hindsight_.begin(), excused_in_hindsight_.end(), all[index].rule) > 0)
            findings[index].excused = all[index].count;
    }
    return findings;
}

} // namespace lcdsim
