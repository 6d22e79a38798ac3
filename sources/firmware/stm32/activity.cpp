// What an Stm32 tells of itself.
#include "sources/firmware/stm32/mcu.hpp"

#include <algorithm>
#include <cstdint>
#include <fmt/format.h>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim::stm32 {
namespace {

using Kind = HostWait::Kind;

constexpr Time moment = 12_ms;

} // namespace

std::optional<HostCrash> Stm32::crash() const {
    if (core_.crash().empty())
        return std::nullopt;
    return crash_cure_.empty() ? HostCrash{core_.crash()} : HostCrash{core_.crash(), crash_cure_};
}

bool Stm32::is_asleep_for_good() const {
    const bool listens = std::any_of(uarts_.begin(), uarts_.end(), std::mem_fn(&Uart::interrupts_on_byte));
    return sleep_ != Sleep::Awake && interrupt_pins().empty() &&
           (sleep_ == Sleep::Deep || (core_.clock.next_alarm() == no_cycle && !listens));
}

PinState Stm32::pin(int pin) const {
    PinState state = pins_.state(pin);
    // A timer reads an encoder's pins for the firmware.
    if (state.owner == PinOwner::Alternate && !state.is_on_board) {
        const std::vector<int> armed = interrupt_pins();
        state.owner = std::count(armed.begin(), armed.end(), pin) > 0 ? std::nullopt : state.owner;
    }
    return state;
}

std::vector<int> Stm32::interrupt_pins() const {
    std::vector<int> pins = exti_->armed_pins();
    for (const Timer* const timer : timers_) {
        for (const int pin : timer->encoder_pins())
            pins.push_back(pin);
    }
    std::sort(pins.begin(), pins.end());
    return pins;
}

std::vector<int> Stm32::open_channels(Time since) const {
    std::vector<int> channels;
    for (int channel = 0; channel < std::ssize(analog_.channels); ++channel) {
        if (analog_.channels[channel].last_read_open >= since)
            channels.push_back(channel);
    }
    return channels;
}

std::optional<TakenPin> Stm32::taker_of(int pin) const {
    const std::optional<PinOwner> owner = pins_.state(pin).owner;
    if (owner == PinOwner::Jtag)
        return TakenPin{0, "", "the debug port",
                        "enable AFIO's clock and free it with SWJ_CFG in MAPR; in CubeMX, choose Serial Wire",
                        true};
    return owner ? std::optional{TakenPin{0, "", "an alternate function",
                                          "keep that pin's mode a plain output", true}}
                 : std::nullopt;
}

int Stm32::running_writer() const {
    return interrupts_.running() != 0 ? interrupts_.running()
           : interrupts_.task() != 0  ? exception::count + interrupts_.task()
                                      : 0;
}

Calls Stm32::calls() const {
    Calls found;
    stacks_.trace(found);
    return found;
}

bool Stm32::is_inside(std::string_view part_of_name) const {
    const Calls stack = calls();
    return std::any_of(stack.begin(), stack.end(), [&](std::uint32_t address) {
        const FunctionSymbol* const function = image_.function_at(address);
        return function != nullptr && lower_case(function->name).find(part_of_name) != std::string::npos;
    });
}

void Stm32::remark(std::string what, std::string then) {
    if (std::none_of(remarks_.begin(), remarks_.end(),
                     [&](const McuRemark& known) { return known.what == what; }))
        remarks_.push_back({std::move(what), calls(), std::move(then)});
}

std::string Stm32::name_of_exception(int number) const {
    if (number < exception::first_interrupt)
        return number == exception::system_tick    ? "SysTick's interrupt"
               : number == exception::pend_service ? "PendSV"
                                                   : fmt::format("exception {}", number);
    const std::string owners = bus_.owners_of(number - exception::first_interrupt);
    return fmt::format("interrupt {}{}", number - exception::first_interrupt,
                       owners.empty() ? "" : fmt::format(" (of {})", owners));
}

std::optional<HostWait> Stm32::dead_end(bool is_idle) const {
    if (is_asleep_for_good())
        return HostWait{Kind::Ended, "went to sleep with nothing to wake it that lcdsim has",
                        "enable an interrupt first; lcdsim has no RTC alarm or wake-up timer"};
    if (!is_idle)
        return std::nullopt;
    const FunctionSymbol* const function = image_.function_at(core_.address());
    const bool gives_up = function != nullptr && (function->name.find("Error_Handler") != std::string::npos ||
                                                  function->name.find("assert") != std::string::npos);
    const bool is_masked = interrupts_.are_masked() || interrupts_.is_below_base(exception::system_tick);
    if (gives_up || (core_.skipper.was_empty() && is_masked)) {
        const Bus::Poll& poll = bus_.longest_poll();
        const bool timed_out = poll.address != 0 && poll.last + moment * 2 > std::min(now(), ticked_at_);
        HostWait wait{Kind::Never,
                      gives_up ? "has given up in " + function->name
                               : "has stopped in an empty loop with interrupts off",
                      "see which call has failed there"};
        if (timed_out) {
            wait.what += ", after waiting in vain on " + bus_.describe(poll.address);
            wait.cure = bus_.models(poll.address) ? "check how that peripheral is set up"
                                                  : "lcdsim does not model it, so build without that step";
        }
        return wait;
    }
    if (interrupts_.running() != 0 && interrupts_.is_pending(exception::system_tick) &&
        !interrupts_.outranks_handlers(exception::system_tick) && ticked_at_ + moment < now())
        return HostWait{
            Kind::Never,
            fmt::format("waits inside the handler of {}, which keeps SysTick's from running",
                        name_of_exception(interrupts_.running())),
            "do not wait for ticks (as HAL_Delay does) in a handler, or give SysTick a higher priority"};
    if (!is_masked && interrupted_at_ + moment * 10 < now() && is_inside("hal_delay"))
        return HostWait{Kind::Never, "waits in HAL_Delay, but no tick's interrupt comes",
                        "call HAL_Init first, and leave the tick's interrupt on"};
    return std::nullopt;
}

McuActivity Stm32::activity(Time recently) const {
    const Clock& clock = core_.clock;
    const bool is_asleep = sleep_ != Sleep::Awake;
    const bool is_idle = !is_asleep && core_.skipper.last_idle() > 0 &&
                         core_.skipper.last_idle() + periods_in(moment, clock.hertz()) >= clock.cycle();
    const bool is_deaf = !is_asleep && interrupts_.are_masked() && ticked_at_ + moment < now();
    McuActivity activity{.is_asleep = is_asleep,
                         .is_idle = is_idle && (is_deaf || !is_inside("delay")),
                         .is_deaf = is_deaf,
                         .has_ended = is_idle && core_.skipper.was_empty(),
                         .dead_end = dead_end(is_idle)};
    for (const Spi* const spi : spis_) {
        if (!activity.dead_end && spi->was_asked_throughout(recently))
            activity.dead_end = {
                Kind::Device,
                fmt::format("keeps asking a device on {}, where nothing answers", spi->block.name),
                "lcdsim has no SPI devices, so build without that wait, or give it a timeout"};
    }
    for (const Uart* const uart : uarts_) {
        activity.polls_serial |= uart->last_poll() + recently > now();
        activity.has_serial_interrupt |= uart->interrupts_on_byte();
    }
    for (int pin = 0; pin < std::ssize(target_.pin_names) && !is_asleep; ++pin) {
        const Pins::Look& look = pins_.last_look(pin);
        if (look.last + recently <= now())
            continue;
        activity.pins_read.push_back(pin);
        if (look.level && look.since + moment * 2 < now())
            activity.pins_long_high.push_back(pin);
    }
    if (const Bus::Poll& poll = bus_.longest_poll();
        poll.last + moment > now() && poll.since + recently <= now()) {
        const bool is_modelled = bus_.models(poll.address);
        activity.flag_wait = {
            Kind::Never,
            fmt::format("waits on {}, which {}", bus_.describe(poll.address),
                        is_modelled ? fmt::format("stays 0x{:X}", poll.value) : "lcdsim does not model"),
            is_modelled ? "check that the peripheral has its clock, is enabled and has been started"
                        : "build it without that step"};
    }
    return activity;
}

Stm32::Findings Stm32::findings() const {
    bool has_set_up_pins = false;
    for (int port = 0; port < 2 * target_.family->ports; ++port) {
        // Those of the debug port, on ports A and B, are taken from the start.
        const PortState state = pins_.half_port(port);
        has_set_up_pins |= (state.wanted.driven | state.released |
                            (state.taken & (port == 1   ? 0x1F
                                            : port == 2 ? 0xE7
                                                        : 0xFF))) != 0;
    }
    return {has_set_up_pins, !core_.crash().empty() || !remarks_.empty(), rcc_->runs_on_crystal(),
            rcc_->crystal_divider()};
}

std::vector<std::uint8_t> Stm32::snapshot() const {
    std::vector<std::uint8_t> bytes = core_.memory.ram;
    std::vector<std::uint64_t> numbers{core_.clock.cycle(), core_.get(Core::Special::Status)};
    for (const std::uint32_t value : core_.registers())
        numbers.push_back(value);
    for (const std::uint64_t number : numbers) {
        for (int shift = 0; shift < 64; shift += 8)
            bytes.push_back(static_cast<std::uint8_t>(number >> shift));
    }
    return bytes;
}

} // namespace lcdsim::stm32
