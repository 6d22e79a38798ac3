#pragma once

#include "sources/firmware/clock.hpp"
#include "sources/firmware/stm32/loop_skipper.hpp"
#include "sources/firmware/stm32/memory.hpp"
#include "sources/firmware/stm32/pace.hpp"
#include <exception>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include <string>
#include <vector>

struct uc_struct;

namespace lcdsim::stm32 {

/// Whatever is addressed and is no memory.
class Devices {
public:
    virtual ~Devices() = default;
    virtual std::uint32_t load(std::uint32_t address, unsigned bytes) = 0;
    virtual void store(std::uint32_t address, unsigned bytes, std::uint32_t value) = 0;
};

/// Unicorn's Cortex-M, with a count of cycles. It sees each instruction before that runs.
class Core {
public:
    enum class Special : std::uint8_t {
        Status,
        Exception,
        Control,
        PriorityMask,
        FaultMask,
        BasePriority,
        MainStack,
        ProcessStack,
        FloatStatus
    };
    enum class Stop : std::uint8_t { Asked, Sleep, SupervisorCall, Breakpoint, ExceptionReturn, Crash };
    using FloatRegisters = std::array<std::uint32_t, 32>;

    Core(const Family& family, const FirmwareImage& image, bool at_fastest, Time start, Devices& devices);

    Core(const Core&) = delete;
    Core& operator=(const Core&) = delete;

    /// Rings the alarms as it goes. `masks_matter` makes it return after they may have changed.
    Stop execute(Cycle until, bool masks_matter);
    /// Has `execute` return before the next instruction.
    void attend() { until_ = 0; }
    Cycle until() const { return until_; }
    void pass(Cycle cycles) { cycle_ += cycles; }
    /// To follow "it".
    void crash(std::string why, const std::optional<Registers>& where = std::nullopt);
    const std::string& crash() const { return crash_; }

    /// The running instruction, or the next.
    std::uint32_t address() const { return address_; }
    void jump(std::uint32_t address);
    Instruction instruction_at(std::uint32_t address);

    Registers registers() const;
    void set(int number, std::uint32_t value);
    std::uint32_t get(Special which) const;
    void set(Special which, std::uint32_t value);
    FloatRegisters float_registers() const;
    void set_float(int number, std::uint32_t value);

    const Pace pace;
    Memory memory;
    Clock clock;
    LoopWatch watch;
    LoopSkipper skipper{*this};
    unsigned wait_states = 0; ///< That the flash costs.
    bool skips_loops = true;
    std::uint32_t returned_with = 0; ///< EXC_RETURN.

private:
    struct Step {
        Instruction instruction;
        std::uint16_t cycles = 0;
        std::uint16_t loads_literal = 0;
        LoopSkipper::Patience patience;
    };
    struct Hooks;

    void map_memory();
    void step(std::uint32_t address);
    void take_note(Step& next);
    void charge(bool has_jumped);
    Step make_step(std::uint32_t address);
    void halt(Stop why);
    /// Exceptions must not unwind through Unicorn's generated code, so they are kept until it has returned.
    template <typename Action>
    void guarded(const Action& action) noexcept;

    Devices& devices_;
    std::unique_ptr<uc_struct, void (*)(uc_struct*)> engine_{nullptr, nullptr};
    std::vector<Step> steps_; ///< For each halfword of the image.
    Step outside_;            ///< Of code that is elsewhere.
    Step none_;
    const Step* last_ = &none_; ///< Its cycles are yet to be counted.
    Cycle cycle_ = 0;
    Cycle until_ = 0;
    std::uint32_t address_ = 0;
    std::array<std::uint32_t, 2> if_then_block_{}; ///< Unicorn cannot stop in one.
    std::optional<Stop> stop_;
    bool masks_matter_ = false;
    bool has_set_stack_ = false;

    std::string crash_;
    std::optional<Registers> crash_registers_;
    std::exception_ptr thrown_;
};

} // namespace lcdsim::stm32
