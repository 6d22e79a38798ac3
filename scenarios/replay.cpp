#include "scenarios/replay.hpp"

#include "diagnosis/remarks.hpp"
#include "panel/pictures/png_file.hpp"
#include "panel/renderer/renderer.hpp"
#include "scenarios/script/expectations.hpp"
#include "sources/board/board.hpp"
#include "support/error.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace lcdsim {
namespace {

/// An InputError that already says which statement raised it.
class PlacedError : public InputError {
public:
    using InputError::InputError;
};

constexpr Time shortest_look = 200_us;
constexpr std::int64_t most_looks = 100'000;

} // namespace

struct Replay::Interpreter {
    Replay& replay;
    Bench& bench = replay.bench_;

    Board& board() const { return *replay.live_source().board(); }

    /// A part that the user has attached comes before a key of the plate.
    void hold(const std::string& name, bool is_down) const {
        const std::vector<PartSpec>& parts = replay.script_.setup.parts;
        if (!replay.source_)
            replay.host_.connect();
        if (std::any_of(parts.begin(), parts.end(),
                        [&](const PartSpec& part) { return part.name == lower_case(name); }) ||
            !bench.hold_key(name, is_down))
            board().hold(name, is_down);
    }
    Host& bus() const {
        replay.take_bus();
        return replay.host_;
    }

    void operator()(const action::Bus& wiring) const {
        if (!replay.script_.setup.serial_board())
            replay.host_.set_bus(wiring);
    }
    void operator()(const action::Driver& driver) const { replay.host_.set_driver(driver.board); }
    void operator()(const action::I2c& transfer) const { bus().transfer(transfer); }
    void operator()(const action::Colour& colour) const { bus().set_colour(colour.levels); }
    void operator()(const action::StrobeLength& strobe) const { replay.host_.set_strobe(strobe.length); }
    void operator()(const action::Pace& pace) const { replay.host_.set_pace(pace); }
    void operator()(const action::Enable& enable) const { replay.host_.select(enable.pins); }
    void operator()(const action::Init& /*init*/) const { bus().initialise(); }
    void operator()(const action::Clear& /*clear*/) const { bus().clear(); }
    void operator()(const action::Goto& go_to) const { bus().go_to(go_to.cell); }
    void operator()(const action::DefineGlyph& glyph) const { bus().define_glyph(glyph); }
    void operator()(const action::Read& read) const { bus().read(read.what); }
    void operator()(const action::SetPins& set) const { bus().set_pins(set.mask, set.pins); }
    void operator()(const action::Write& write) const {
        Host& host = bus();
        for (std::size_t at = 0; at < write.bytes.size(); ++at) {
            bench.writers().set_by_name(at < write.by_name.size() && write.by_name[at]);
            host.write(write.rs, write.bytes[at]);
        }
        bench.writers().set_by_name(false);
    }
    void operator()(const action::Nibbles& nibbles) const {
        for (const std::uint8_t nibble : nibbles.values)
            bus().write_nibble(nibble);
    }
    void operator()(const action::Wait& wait) const {
        replay.let_time_pass(wait.duration);
        replay.ends_in_wait_ = true;
    }
    void operator()(const action::Repeat& repeat) const {
        const double from = replay.fraction_done_;
        const double span = replay.fraction_step_;
        for (std::uint64_t pass = 0; pass < repeat.count && !repeat.body.empty(); ++pass) {
            replay.fraction_step_ = span / static_cast<double>(repeat.count);
            replay.fraction_done_ = from + replay.fraction_step_ * static_cast<double>(pass);
            replay.run_block(repeat.body);
        }
    }
    void operator()(const action::Fault& fault) const { bench.break_wire(replay.host_.site(), fault.fault); }
    void operator()(const action::Power& power) const { bench.set_power(replay.host_.site(), power.on); }
    void operator()(const action::Set& set) const {
        bench.set_conditions(replay.host_.site(), with_setting(bench.display().conditions(), set.assignment));
    }
    void operator()(const action::SetInput& set) const { replay.live_source().set_input(set.pin, set.level); }
    void operator()(const action::SetAnalog& set) const {
        replay.live_source().set_analog(set.channel, set.volts);
    }
    void operator()(const action::AttachPart& attach) const { board().attach(attach.part, bench.now()); }
    void operator()(const action::Hold& key) const { hold(key.name, key.is_down); }
    void operator()(const action::SetPot& set) const { board().set(set.name, set.share); }
    void operator()(const action::Press& press) const {
        hold(press.name, true);
        replay.let_time_pass(press.duration);
        hold(press.name, false);
        replay.let_time_pass(action::rest_after_use);
    }
    void operator()(const action::Turn& turn) const {
        for (int quarter = 0; quarter < 4 * turn.clicks; ++quarter) {
            board().turn_quarter(turn.name, turn.is_clockwise);
            replay.let_time_pass(action::Turn::quarter_click);
        }
        replay.let_time_pass(action::rest_after_use);
    }
    void operator()(const action::Send& send) const {
        board().send(send.bytes);
        Time moved_at = bench.now();
        for (std::size_t left = board().bytes_unsent();
             left > 0 && bench.now() < moved_at + action::Send::patience;) {
            replay.let_time_pass(1_ms);
            moved_at = std::exchange(left, board().bytes_unsent()) != board().bytes_unsent() ? bench.now()
                                                                                             : moved_at;
        }
        replay.let_time_pass(action::rest_after_use);
    }
    void operator()(const action::Attach& attach) const { replay.attach(*attach.plan); }
    void operator()(const action::Expect& expectation) const { replay.expect(expectation); }
    void operator()(const action::Snapshot& snapshot) const {
        if (!replay.source_has_run_)
            replay.finish_source();
        if (!replay.options_.write_files)
            return;
        write_png(snapshot.path,
                  render(bench.display(), bench.display().activations(bench.now()), replay.options_.picture));
    }
};

Replay::Replay(Script script, ReplayOptions options)
    : script_(std::move(script)), options_(std::move(options)),
      bench_(script_.hardware, script_.setup.conditions,
             options_.with_glass || (script_.needs_glass && options_.judge_claims), options_.observers),
      host_(bench_, deadline()), notes_(script_.notes) {
    bench_.i2c_rate = script_.setup.i2c_rate.value_or(bench_.i2c_rate);
    if (options_.keep_occurrences)
        bench_.findings().keep_occurrences();
    if (options_.track_margins)
        bench_.track_margins();
    if (const std::optional<BackpackChoice> board = script_.setup.serial_board())
        host_.set_bus({false, board});
    bench_.set_sampling({.ignore_timing = script_.setup.ignore_timing});
    bench_.set_power({{}, script_.conditions_origin}, true);
    for (const WireFault& fault : script_.setup.faults.all())
        bench_.break_wire({}, fault);
    if (options_.warm) {
        bench_.resume(*options_.warm);
    } else if (script_.setup.start && script_.plans.empty() && script_.setup.start != Start::Cold) {
        bench_.resume(*script_.setup.start);
    }
}

void Replay::run() {
    try {
        run_block(script_.statements);
        statements_end_ = bench_.now();
        if (options_.pause_at && is_live() && !script_.setup.until) {
            let_time_pass(std::max(*options_.pause_at - bench_.now(), Time{}));
        } else if (source_ && (!source_has_run_ || !source_->is_live())) {
            finish_source();
        }
        if (script_.setup.until)
            let_time_pass(deadline() - bench_.now());
    } catch (const DeadlineReached&) {
        const std::string where = script_.places.where(host_.site());
        notes_.push_back(
            {fmt::format("--until ended the run at {}; nothing after that was run or checked", where), true});
    }
}

void Replay::run_more(std::string_view text, const std::string& path, int first_line) {
    if (script_.setup.until)
        refuse("this run ends at its --until time, and cannot go on");
    run_block(parse_more(script_, text, path, first_line));
    statements_end_ = bench_.now();
}

void Replay::extend(Time duration) {
    if (bench_.now() + duration <= deadline())
        let_time_pass(duration);
}

void Replay::run_block(const std::vector<Statement>& statements) {
    const double from = fraction_done_;
    const double step = fraction_step_ / static_cast<double>(std::max<std::size_t>(statements.size(), 1));
    for (std::size_t index = 0; index < statements.size(); ++index) {
        fraction_done_ = from + step * static_cast<double>(index);
        fraction_step_ = step;
        if (++statements_run_ % 1024 == 0 && options_.progress)
            options_.progress(fraction_done_);
        run_statement(statements[index]);
    }
}

void Replay::run_statement(const Statement& statement) {
    host_.set_origin(statement.origin);
    try {
        std::visit(Interpreter{*this}, statement.action);
    } catch (const PlacedError&) {
        throw;
    } catch (const InputError& error) {
        const Place* place = script_.places.find(statement.origin);
        if (place == nullptr)
            throw;
        throw PlacedError(fmt::format("{}:{}: {}", place->frame().file, place->frame().line, error.what()));
    }
}

void Replay::let_time_pass(Time duration) {
    const Time until = bench_.now() + duration;
    if (source_) {
        source_has_run_ = true;
        source_->run_until(std::min({until, deadline(), longest_run}));
    } else {
        host_.connect();
    }
    host_.wait(until - bench_.now());
}

void Replay::finish_source() {
    if (!source_)
        return;
    source_has_run_ = true;
    ends_in_wait_ = false;
    script_.setup.until && source_->is_live() ? source_->run_until(deadline()) : source_->run_out(deadline());
}

void Replay::take_bus() {
    ends_in_wait_ = false;
    if (source_) {
        if (source_->is_live())
            refuse("the firmware has the bus; a scenario can only wait, set and expect from there on");
        finish_source();
        source_.reset();
        bench_.set_sampling({.ignore_timing = script_.setup.ignore_timing});
    }
    host_.connect();
}

void Replay::attach(const SourcePlan& plan) {
    if (source_ && !source_->is_live())
        finish_source();
    const bool untouched = bench_.now() == Time{} && !options_.warm;
    bench_.set_sampling({.ignore_timing = script_.setup.ignore_timing});
    for (const Note& note : plan.notes) {
        if (std::none_of(notes_.begin(), notes_.end(),
                         [&](const Note& known) { return known.text == note.text; }))
            notes_.push_back(note);
    }
    source_ = plan.open({bench_, script_.places, notes_, options_.progress, untouched, script_.at_fastest,
                         script_.late_start ? std::optional{script_.late_start->delay} : std::nullopt});
    coarsest_resolution_ = std::max(coarsest_resolution_, bench_.display().sampling().resolution);
    source_has_run_ = false;
    host_.disconnect();
}

Source& Replay::live_source() {
    if (!is_live())
        refuse("there is no firmware running to take this input");
    if (has_awaited_screen_ && bench_.now() < source_->unwatched_until())
        let_time_pass(source_->unwatched_until() - bench_.now());
    return *source_;
}

void Replay::expect(const action::Expect& expectation) {
    if (!expectation.within && !source_has_run_)
        finish_source();
    if (!expectation.within && !options_.judge_claims)
        return;
    const ClaimJudge judge{
        bench_, host_, script_, options_.picture, options_.write_files, source_ ? source_->board() : nullptr};
    ClaimJudge::Failure failure = std::visit(judge, expectation.claim);
    const Time within = expectation.within.value_or(Time{});
    for (const Time give_up = bench_.now() + within; failure && bench_.now() < give_up;) {
        let_time_pass(std::min(std::max(shortest_look, within / most_looks), give_up - bench_.now()));
        failure = std::visit(judge, expectation.claim);
    }
    source_has_run_ = true;
    has_awaited_screen_ |= expectation.within && !std::holds_alternative<action::Serial>(expectation.claim);
    if (!options_.judge_claims)
        return;
    const auto [entry, is_new] = expectations_.try_emplace(host_.site().origin);
    Expectation& record = entry->second;
    if (is_new)
        record = {script_.places.where(host_.site()), expectation.text, bench_.now()};
    if (!failure) {
        ++record.passes;
    } else if (record.failures++ == 0) {
        record.time = bench_.now();
        record.failure =
            (expectation.within ? fmt::format("after {}, ", format_duration(within)) : "") + *failure;
    }
}

Activations Replay::final_activations() const {
    return ends_on_named_instant() ? bench_.display().activations(bench_.now())
                                   : bench_.display().settled_activations(bench_.now());
}

Report Replay::report() const {
    Report report{script_.path,
                  bench_.display(),
                  bench_.now(),
                  bench_.transactions(),
                  diagnose(bench_.concluded(), script_.setup.levels, script_.places),
                  {},
                  notes_};
    for (const auto& entry : expectations_)
        report.expectations.push_back(entry.second);
    for (const auto& plan : script_.plans)
        report.assumed.insert(report.assumed.end(), plan->assumed.begin(), plan->assumed.end());
    add_remarks(bench_, report);
    note_assumptions(report.diagnostics, report.assumed);
    if (!script_.plans.empty())
        report.pins = script_.plans.back()->pins;
    if (source_)
        source_->complete(report);
    if (const std::optional<Script::LateStart>& late = script_.late_start) {
        report.assumed.push_back(late->assumption);
        if (late->fault)
            report.diagnostics.insert(report.diagnostics.begin(), *late->fault);
    }
    return report;
}

} // namespace lcdsim
