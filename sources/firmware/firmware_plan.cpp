#include "sources/firmware/firmware_plan.hpp"

#include "sources/firmware/firmware.hpp"
#include "sources/firmware/probe.hpp"
#include "sources/wiring/pins_option.hpp"
#include "support/error.hpp"

namespace lcdsim {
namespace {

Wiring given_wiring(const Target& target, const Setup& setup) {
    Wiring wiring = parse_pins(setup.pins, [&](std::string_view name) {
        const std::string upper = upper_case(name);
        if (upper.size() != 5 || !upper.starts_with("PORT"))
            return std::vector{target.parse_pin(name)};
        std::vector<int> whole_port(8);
        for (int bit = 0; bit < 8; ++bit)
            whole_port[bit] = target.parse_pin(fmt::format("P{}{}", upper[4], bit));
        return whole_port;
    });
    if (wiring.has(pin::serial))
        wiring.backpack = BackpackChoice{find_backpack_map("74hc595"), 0};
    return wiring;
}

void complete(FirmwarePlan& plan, const Setup& setup, const Progress& progress) {
    std::string assumed;
    plan.target = choose_target(setup, plan.image, assumed);
    plan.start_delay = setup.start_delay;
    if (const double work = plan.work_rate() * setup.until.value_or(Time{}).seconds();
        work > static_cast<double>(setup.max_work))
        refuse("--until asks for about {:.2g} steps of work, over the limit of {}; raise it with --max-work",
               work, setup.max_work);
    if (!assumed.empty())
        plan.notes.push_back({"the file does not say, so assumed " + assumed});
    if (!plan.debug.has_lines()) {
        plan.notes.push_back({plan.image.elf.empty()
                                  ? "a HEX file has no symbols, so places are addresses; run the ELF file, "
                                    "built with -gdwarf-2, for source lines"
                                  : "the file has no DWARF line information, so places are symbols; build "
                                    "with -gdwarf-2 for source lines"});
    }
    std::vector<std::string> names(mcu_pin_count);
    for (int pin = 0; pin < mcu_pin_count; ++pin)
        names[pin] = mcu_pin_name(pin);
    plan.wiring = at_place("--pins", [&] { return given_wiring(plan.target, setup); });
    plan.signals = names;
    if (!setup.module || (!plan.wiring.is_parallel() && !plan.wiring.backpack))
        probe_firmware(plan, setup, progress);
    plan.pins = plan.wiring.describe(names);
}

} // namespace

std::string FirmwarePlan::describe_state(const Mcu& mcu) const {
    const Frame frame = debug.frames_at(mcu.program_counter()).front();
    const std::string place = frame.line > 0 ? fmt::format("in {} at {}", frame.function, frame.position())
                                             : "at " + frame.function;
    if (!mcu.stop_reason().empty())
        return fmt::format("{} ({}, at {})", mcu.stop_reason(), place, format_duration(mcu.now()));
    constexpr unsigned jump_to_itself = 0xCFFF;
    return (mcu.is_asleep()                                          ? "is asleep "
            : image.word_at(mcu.program_counter()) == jump_to_itself ? "is in an empty endless loop "
                                                                     : "is running ") +
           place;
}

std::shared_ptr<const SourcePlan> plan_firmware(const std::string& path, const Setup& setup,
                                                const Progress& progress) {
    const auto plan = std::make_shared<FirmwarePlan>(path);
    at_place(path, [&] { complete(*plan, setup, progress); });
    return plan;
}

} // namespace lcdsim
