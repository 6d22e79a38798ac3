#include "sources/firmware/stm32/mcu.hpp"

#include "sources/firmware/stm32/peripherals/cycle_counter.hpp"
#include "sources/firmware/stm32/peripherals/gpio.hpp"
#include "sources/firmware/stm32/peripherals/i2c_by_count.hpp"
#include "sources/firmware/stm32/peripherals/i2c_by_events.hpp"
#include "sources/firmware/stm32/peripherals/plain_block.hpp"
#include "sources/firmware/stm32/peripherals/rtc.hpp"
#include "sources/firmware/stm32/peripherals/system_tick.hpp"
#include "support/error.hpp"

#include <algorithm>
#include <cstdint>
#include <fmt/format.h>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lcdsim::stm32 {

namespace {

constexpr const char* breakpoint_crash =
    "ran into a BKPT instruction, as semihosting uses, which faults without a debugger";

} // namespace

Stm32::Stm32(const FirmwareImage& image, const Stm32Target& target, const McuStart& start, Circuit& circuit)
    : image_(image), target_(target),
      start_delay_(start.start_delay), silicon_{
                                           *target.family,
                                           core_,
                                           interrupts_,
                                           pins_,
                                           clocks_,
                                           circuit,
                                           [this](std::string what, std::string then) {
                                               remark(std::move(what), std::move(then));
                                           },
                                           [this](std::uint32_t address) { return take_by_dma(address); }},
      bus_(silicon_), core_(*target.family, image, start.at_fastest, start.powered, bus_),
      pins_(core_, circuit), stacks_(image, start, core_) {
    core_.skips_loops = start.skips_loops;
    for (std::size_t channel = 0; channel < target.adc_pins.size(); ++channel)
        analog_.channels[channel].pin = target.adc_pins[channel];
    add_peripherals();
    bus_.after_store = [this] {
        const bool is_cached = (target_.family->has_flash_cache && flash_->has(0, bit(9))) ||
                               system_control_->has_instruction_cache_on();
        core_.wait_states =
            core_.pace.pays_wait_states && !is_cached
                ? flash_->field(
                      0, 0, target_.family->has_flash_cache || target_.family->core == CoreKind::M7 ? 4 : 3)
                : 0;
    };
    reset();
}

template <typename Kind, typename... Arguments>
Kind* Stm32::add(Arguments&&... arguments) {
    auto peripheral = std::make_unique<Kind>(silicon_, std::forward<Arguments>(arguments)...);
    Kind* const added = peripheral.get();
    bus_.add(std::move(peripheral));
    return added;
}

void Stm32::add_peripherals() {
    system_control_ = add<SystemControl>();
    add<SystemTick>();
    if (target_.family->core != CoreKind::M0)
        add<CycleCounter>(*system_control_);
    std::vector<Block> blocks = blocks_of(*target_.family);
    // Others refer to these two.
    std::stable_partition(blocks.begin(), blocks.end(),
                          [](const Block& block) { return block.name == "RCC" || block.name == "SYSCFG"; });
    for (const Block& block : blocks)
        add_peripheral(block);
    bus_.connect(*rcc_);
}

void Stm32::add_peripheral(const Block& block) {
    const Family& family = *target_.family;
    const auto is = [&](std::string_view kind) { return block.name.starts_with(kind); };
    if (is("RCC")) {
        rcc_ = add<Rcc>(block, target_.crystal_hertz);
    } else if (is("SYSCFG")) {
        system_ = family.is_f1() ? static_cast<Peripheral*>(add<Afio>(block)) : add<PlainBlock>(block);
    } else if (is("FLASH")) {
        flash_ = add<PlainBlock>(block);
    } else if (is("GPIO")) {
        add<Gpio>(block);
    } else if (is("EXTI")) {
        exti_ = add<Exti>(block, *system_);
    } else if (is("TIM")) {
        timers_.push_back(add<Timer>(block));
    } else if (is("I2C")) {
        I2cMaster* const master =
            family.has_first_serial
                ? static_cast<I2cMaster*>(add<I2cByEvents>(block, family.is_f1() ? system_ : nullptr))
                : add<I2cByCount>(block, *rcc_);
        master->on_start = [this](const I2cMaster& starting) { i2c_pins_ = starting.pins(); };
    } else if (is("USART") || is("UART") || is("LPUART")) {
        uarts_.push_back(add<Uart>(block));
    } else if (is("ADC")) {
        add<Adc>(block, analog_, dmas_);
    } else if (is("DMA")) {
        dmas_.push_back(add<Dma>(block));
        dmas_.back()->on_enable = [this] { bus_.offer_dma(); };
    } else if (is("SPI")) {
        spis_.push_back(add<Spi>(block));
    } else if (is("RTC")) {
        add<Rtc>(block);
    } else {
        add<PlainBlock>(block);
    }
}

std::optional<std::uint32_t> Stm32::take_by_dma(std::uint32_t address) {
    std::optional<std::uint32_t> item;
    for (Dma* const dma : dmas_)
        item = item ? item : dma->take(address);
    return item;
}

void Stm32::reset() {
    core_.clock.cancel_all();
    bus_.reset();
    interrupts_.reset(target_.vector_table);
    core_.wait_states = 0;
    sleep_ = Sleep::Awake;
    breakpoint_.reset();
    reset_ends_ = ticked_at_ = interrupted_at_ = now() + start_delay_;
}

void Stm32::run_until(Time until) {
    Clock& clock = core_.clock;
    while (core_.crash().empty()) {
        clock.ring();
        if (system_control_->take_reset_request()) {
            silicon_.circuit.restarts(Circuit::Restart::Request);
            reset();
        }
        if (breakpoint_ && now() >= breakpoint_->must_end)
            return core_.crash(breakpoint_crash, breakpoint_->registers);
        const Cycle end = clock.cycle_at(breakpoint_ ? std::min(until, breakpoint_->must_end + 1_ms) : until);
        if (clock.cycle() >= end)
            return;
        if (reset_ends_) {
            clock.stand_still(std::min(until, *reset_ends_));
            reset_ends_ = now() < *reset_ends_ ? reset_ends_ : std::nullopt;
            continue;
        }
        const int waiting = interrupts_.waiting();
        const bool wakes = waiting != 0 && !interrupts_.is_below_base(waiting);
        if (wakes && std::exchange(sleep_, Sleep::Awake) == Sleep::Deep) {
            rcc_->wake();
        } else if (sleep_ != Sleep::Awake) {
            sleep_until(until, end);
        } else if (wakes && (waiting == exception::non_maskable || !interrupts_.are_masked())) {
            enter(waiting);
        } else {
            execute_until(end, waiting != 0);
        }
    }
}

void Stm32::execute_until(Cycle end, bool masks_matter) {
    switch (core_.execute(end, masks_matter)) {
    case Core::Stop::Sleep: return fall_asleep();
    case Core::Stop::SupervisorCall:
        if (interrupts_.are_masked() || !interrupts_.outranks_handlers(exception::supervisor_call))
            return core_.crash(
                "made a supervisor call with interrupts off, or from a handler that outranks it");
        return enter(exception::supervisor_call);
    case Core::Stop::Breakpoint: return take_breakpoint();
    case Core::Stop::ExceptionReturn:
        if (interrupts_.running() == exception::hard_fault)
            breakpoint_.reset();
        interrupts_.leave();
        return interrupts_.running() == 0 && system_control_->sleeps_on_exit() ? fall_asleep() : void();
    default: return;
    }
}

/// Start-up files point each unused vector at an endless loop.
void Stm32::enter(int number) {
    constexpr std::uint32_t jump_to_itself = 0xE7FE;
    const std::uint32_t handler = interrupts_.handler_of(number);
    if (handler % 2 == 0 || core_.memory.read(handler - 1, 2).value_or(jump_to_itself) == jump_to_itself) {
        crash_cure_ = "write a handler for each interrupt that is enabled, check its name against the "
                      "start-up file, and in C++ make it extern \"C\"";
        return core_.crash(fmt::format("took {}, which has no handler", name_of_exception(number)));
    }
    ticked_at_ = number == exception::system_tick ? now() : ticked_at_;
    interrupted_at_ = now();
    interrupts_.enter(number);
}

/// With no debugger it is a HardFault. Some start-up code answers semihosting from that handler, and returns.
void Stm32::take_breakpoint() {
    constexpr Time longest_answer = 5_ms;
    if (breakpoint_ || interrupts_.handler_of(exception::hard_fault) % 2 == 0)
        return core_.crash(breakpoint_crash, breakpoint_ ? breakpoint_->registers : core_.registers());
    breakpoint_ = {core_.registers(), now() + longest_answer};
    interrupts_.enter(exception::hard_fault);
}

void Stm32::fall_asleep() {
    // After SEV, WFE only takes the event.
    constexpr std::uint32_t sev_and_wfe = 0xBF20'BF40;
    if (core_.memory.read(core_.address() - 4) != sev_and_wfe)
        sleep_ = system_control_->sleeps_deeply() ? Sleep::Deep : Sleep::Light;
}

void Stm32::sleep_until(Time until, Cycle end) {
    Clock& clock = core_.clock;
    sleep_ == Sleep::Deep ? clock.stand_still(until)
                          : core_.pass(std::min(end, clock.next_alarm()) - clock.cycle());
}

void Stm32::set_analog(int channel, double volts) {
    if (channel < 0 || channel >= std::ssize(analog_.channels))
        refuse("the {} has no ADC channel {}", target_.mcu, channel);
    AnalogInputs::Channel& input = analog_.channels[channel];
    input.share = std::clamp(volts / AnalogInputs::supply_volts, 0.0, 1.0);
    if (input.pin >= 0)
        pins_.set_outside(input.pin, input.share > 0.5, true);
}

void Stm32::serial_arrives() {
    for (Uart* const uart : uarts_)
        uart->listen();
}

} // namespace lcdsim::stm32
