#include "sources/firmware/firmware_source.hpp"

#include "panel/optics/screen.hpp"
#include "sources/firmware/offers.hpp"
#include "sources/firmware/waiting.hpp"
#include "sources/settling.hpp"
#include "support/error.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace lcdsim {

FirmwareSource::FirmwareSource(const FirmwarePlan& plan, const SourceContext& context, bool takes_stacks)
    : plan_(plan), context_(context), bench_(context.bench), began_(bench_.now()),
      rig_(plan, bench_, takes_stacks ? &context.places : nullptr, {context.at_fastest, context.late_start}) {
    bench_.set_host_inquiry(this, [this]() -> std::optional<HostWait> {
        if (has_crashed())
            return std::nullopt;
        HostWait found = wait();
        found.origin = rig_.origin(Blame::Itself);
        return found;
    });
}

FirmwareSource::~FirmwareSource() {
    bench_.end_host_inquiry(this);
}

void FirmwareSource::run_until(Time until) {
    const Time from = bench_.now();
    for (Time time = from; time < until && !has_crashed();) {
        rig_.run_until(time = std::min(time + 100_ms, until));
        if (context_.progress && time < until)
            context_.progress((time - from).seconds() / (until - from).seconds());
    }
    if (has_crashed() && !std::exchange(crash_is_reported_, true))
        report_crash();
    bench_.advance(until);
}

void FirmwareSource::report_crash() {
    const Mcu& mcu = rig_.mcu();
    if (!plan_.target->is_certain)
        refuse("{}: {}", plan_.path, plan_.describe_wrong_guess(mcu));
    bench_.report(
        {{std::max(mcu.now(), bench_.now()), rig_.origin(Blame::Itself)}, mcu.crash().value_or(HostCrash{})});
}

void FirmwareSource::run_out(Time limit) {
    run_until_settled(*this, context_, limit, began_, [this] { return has_crashed(); });
}

HostWait FirmwareSource::wait() const {
    return find_wait(rig_, plan_.wiring, std::max(began_, bench_.last_write()));
}

void FirmwareSource::complete(Report& report) const {
    const Mcu& mcu = rig_.mcu();
    report.host = {plan_.target->mcu, mcu.stated_clock(), rig_.board().serial_output(), rig_.board().parts(),
                   offer_parts(rig_, plan_.wiring)};

    const auto has_fired = [&](const Rule& rule) {
        return std::any_of(report.diagnostics.begin(), report.diagnostics.end(),
                           [&](const Diagnostic& diagnostic) { return diagnostic.involves(rule); });
    };

    // A note would then take the display for another device.
    if (has_fired(rule::i2c_address))
        return;
    const bool is_explained = has_crashed() || has_fired(rule::firmware_stuck);
    const bool has_stopped =
        !is_explained && (bench_.now() - bench_.last_write() >= 500_ms || mcu.is_asleep_for_good());
    if (const HostWait found = wait(); has_stopped && found.kind != HostWait::Kind::Time) {
        const bool is_hung = found.kind == HostWait::Kind::Never;
        report.notes.push_back({fmt::format("the screen has stopped: the firmware {} ({}){}", found.what,
                                            plan_.describe_place(mcu), is_hung ? "; " + found.cure : ""),
                                is_hung});
    } else if (!is_explained && !has_text(bench_.display()) && !has_errors(report.diagnostics) &&
               !has_fired(rule::text_into_cgram)) {
        report.notes.push_back(
            {fmt::format("the screen is blank because the firmware has cleared it; it {} ({})", found.what,
                         plan_.describe_place(mcu))});
    }
    for (const Note& note : note_open_inputs(rig_, plan_.wiring))
        report.notes.push_back(note);
    for (const McuRemark& remark : mcu.remarks())
        report.notes.push_back({"the firmware " + plan_.describe(remark), true});
}

void FirmwareSource::set_input(std::string_view pin, std::optional<bool> level) {
    rig_.pull(rig_.parse_pin(pin), !level ? Pull::None : *level ? Pull::High : Pull::Low);
}

std::unique_ptr<Source> FirmwarePlan::open(const SourceContext& context) const {
    return at_place(path, [&] { return std::make_unique<FirmwareSource>(*this, context); });
}

} // namespace lcdsim
