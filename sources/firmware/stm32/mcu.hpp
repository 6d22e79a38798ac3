#pragma once

#include "sources/firmware/stm32/bus.hpp"
#include "sources/firmware/stm32/call_stack.hpp"
#include "sources/firmware/stm32/peripherals/adc.hpp"
#include "sources/firmware/stm32/peripherals/exti.hpp"
#include "sources/firmware/stm32/peripherals/i2c_master.hpp"
#include "sources/firmware/stm32/peripherals/spi.hpp"
#include "sources/firmware/stm32/peripherals/system_control.hpp"
#include "sources/firmware/stm32/peripherals/timer.hpp"
#include "sources/firmware/stm32/peripherals/uart.hpp"
#include "sources/firmware/stm32/target.hpp"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim::stm32 {

/// An STM32: the core with its peripherals, sleep and resets.
class Stm32 : public Mcu {
public:
    /// What a trial run tells of the chip that the firmware expects.
    struct Findings {
        bool has_set_up_pins;
        bool has_gone_wrong;
        bool runs_on_crystal;
        std::uint32_t crystal_divider;
    };

    Stm32(const FirmwareImage& image, const Stm32Target& target, const McuStart& start, Circuit& circuit);

    void run_until(Time until) override;
    Time now() const override { return core_.clock.now(); }
    std::int64_t stated_clock() const override { return core_.clock.hertz(); }
    std::optional<HostCrash> crash() const override;
    bool is_asleep_for_good() const override;

    PortState port(int port) const override { return pins_.half_port(port); }
    PinState pin(int pin) const override;
    std::vector<int> interrupt_pins() const override;
    std::vector<int> open_channels(Time since) const override;
    bool has_i2c_master() const override { return i2c_pins_.has_value(); }
    std::optional<std::array<int, 2>> i2c_pins() const override { return i2c_pins_; }
    std::optional<TakenPin> taker_of(int pin) const override;

    void set_outside(int pin, std::optional<bool> level, bool is_weak) override {
        pins_.set_outside(pin, level, is_weak);
    }
    void set_analog(int channel, double volts) override;
    void serial_arrives() override;

    int running_writer() const override;
    void trace_calls(Calls& calls) const override { stacks_.trace(calls); }
    McuActivity activity(Time recently) const override;
    std::vector<McuRemark> remarks() const override { return remarks_; }
    std::vector<std::uint8_t> snapshot() const override;

    Findings findings() const;

private:
    enum class Sleep : std::uint8_t { Awake, Light, Deep };

    template <typename Kind, typename... Arguments>
    Kind* add(Arguments&&... arguments);

    void add_peripherals();
    void add_peripheral(const Block& block);
    std::optional<std::uint32_t> take_by_dma(std::uint32_t address);
    void reset();
    void enter(int number);
    void execute_until(Cycle end, bool masks_matter);
    void take_breakpoint();
    void fall_asleep();
    void sleep_until(Time until, Cycle end);
    Calls calls() const;
    /// Whether a function on the stack has this in its name, in lower case.
    bool is_inside(std::string_view part_of_name) const;
    void remark(std::string what, std::string then);
    std::string name_of_exception(int number) const;
    std::optional<HostWait> dead_end(bool is_idle) const;

    const FirmwareImage& image_;
    const Stm32Target& target_;
    Time start_delay_;
    Silicon silicon_;
    Bus bus_;
    Core core_;
    Interrupts interrupts_{core_};
    Pins pins_;
    BusClocks clocks_;
    AnalogInputs analog_;
    mutable CallStacks stacks_;
    SystemControl* system_control_ = nullptr;
    Rcc* rcc_ = nullptr;
    const Peripheral* system_ = nullptr; ///< SYSCFG or AFIO.
    const Peripheral* flash_ = nullptr;
    Exti* exti_ = nullptr;
    std::vector<Dma*> dmas_;
    std::vector<Uart*> uarts_;
    std::vector<const Spi*> spis_;
    std::vector<const Timer*> timers_;
    std::optional<std::array<int, 2>> i2c_pins_;
    std::vector<McuRemark> remarks_;
    std::string crash_cure_;
    std::optional<Time> reset_ends_;
    Sleep sleep_ = Sleep::Awake;
    Time ticked_at_;      ///< When SysTick's handler last began.
    Time interrupted_at_; ///< When any handler last began.
    /// A BKPT whose HardFault is still being handled.
    struct Breakpoint {
        Registers registers;
        Time must_end;
    };
    std::optional<Breakpoint> breakpoint_;
};

} // namespace lcdsim::stm32
