#include "sources/firmware/stm32/core.hpp"

#include "support/error.hpp"
#include <unicorn/unicorn.h>

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace lcdsim::stm32 {
namespace {

// The numbers that QEMU gives its exceptions.
constexpr unsigned supervisor_call = 2;
constexpr unsigned breakpoint = 7;
constexpr unsigned exception_return = 8;

/// By Core::Special.
constexpr std::array special_ids{UC_ARM_REG_XPSR_NZCVQG, UC_ARM_REG_IPSR,      UC_ARM_REG_CONTROL,
                                 UC_ARM_REG_PRIMASK,     UC_ARM_REG_FAULTMASK, UC_ARM_REG_BASEPRI,
                                 UC_ARM_REG_MSP,         UC_ARM_REG_PSP,       UC_ARM_REG_FPSCR};

int id_of(int number) {
    return number == stack_pointer   ? UC_ARM_REG_SP
           : number == link_register ? UC_ARM_REG_LR
                                     : UC_ARM_REG_R0 + number;
}

void require(uc_err error) {
    if (error != UC_ERR_OK)
        refuse("Unicorn cannot be set up: {}", uc_strerror(error));
}

template <std::size_t Count, typename Id>
void read_all(uc_engine* engine, std::uint32_t* values, const Id& id) {
    std::array<int, Count> ids;        // NOLINT: the loop fills it
    std::array<void*, Count> pointers; // NOLINT: likewise
    for (std::size_t index = 0; index < Count; ++index) {
        ids[index] = id(static_cast<int>(index));
        pointers[index] = values + index;
    }
    uc_reg_read_batch(engine, ids.data(), pointers.data(), Count);
}

} // namespace

template <typename Action>
void Core::guarded(const Action& action) noexcept {
    try {
        action();
    } catch (...) {
        thrown_ = std::current_exception();
        attend();
    }
}

struct Core::Hooks {
    static void on_code(uc_engine* /*engine*/, std::uint64_t address, std::uint32_t /*size*/, void* core) {
        static_cast<Core*>(core)->step(static_cast<std::uint32_t>(address));
    }

    static void on_exception(uc_engine* /*engine*/, std::uint32_t number, void* data) {
        Core& core = *static_cast<Core*>(data);
        if (number == breakpoint)
            return core.halt(Stop::Breakpoint);
        if (number != supervisor_call && number != exception_return)
            core.crash("ran into an instruction that faults");
        core.halt(number == supervisor_call ? Stop::SupervisorCall : Stop::ExceptionReturn);
    }

    static bool on_stray(uc_engine* /*engine*/, uc_mem_type type, std::uint64_t address, int /*size*/,
                         std::int64_t /*value*/, void* core) {
        const bool is_fetch = type == UC_MEM_FETCH_UNMAPPED || type == UC_MEM_FETCH_PROT;
        const bool is_read = type == UC_MEM_READ_UNMAPPED || type == UC_MEM_READ_PROT;
        const bool is_external = address >= 0x6000'0000 && address < 0xE000'0000 && address >> 29 != 5;
        static_cast<Core*>(core)->crash(fmt::format("{} 0x{:08X}, where there is no memory{}",
                                                    is_fetch  ? "jumped to"
                                                    : is_read ? "read"
                                                              : "wrote to",
                                                    address,
                                                    is_external ? " (lcdsim has no external bus)" : ""));
        return false;
    }

    template <std::uint32_t Start>
    static std::uint64_t on_load(uc_engine* /*engine*/, std::uint64_t offset, unsigned bytes, void* data) {
        Core& core = *static_cast<Core*>(data);
        std::uint32_t value = 0;
        core.cycle_ += core.pace.bus;
        core.guarded([&] {
            value = core.devices_.load(Start + static_cast<std::uint32_t>(offset), std::min(bytes, 4U));
        });
        return value;
    }

    template <std::uint32_t Start>
    static void on_store(uc_engine* /*engine*/, std::uint64_t offset, unsigned bytes, std::uint64_t value,
                         void* data) {
        Core& core = *static_cast<Core*>(data);
        core.cycle_ += core.pace.bus;
        core.guarded([&] {
            core.devices_.store(Start + static_cast<std::uint32_t>(offset), std::min(bytes, 4U),
                                static_cast<std::uint32_t>(value));
        });
    }

    template <std::uint32_t Start>
    static void map_devices(Core& core, std::uint32_t bytes) {
        require(
            uc_mmio_map(core.engine_.get(), Start, bytes, &on_load<Start>, &core, &on_store<Start>, &core));
    }
};

Core::Core(const Family& family, const FirmwareImage& image, bool at_fastest, Time start, Devices& devices)
    : pace(pace_of(family.core, at_fastest)), memory(image),
      clock(cycle_, family.clocks->internal_hertz, start), devices_(devices), steps_(image.flash.size() / 2) {
    uc_engine* engine = nullptr;
    // UC_MODE_MCLASS would force a Cortex-M33. An M4 runs the smaller cores' code too.
    require(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &engine));
    engine_ = {engine, [](uc_engine* open) { uc_close(open); }};
    require(uc_ctl_set_cpu_model(engine,
                                 family.core == CoreKind::M7 ? UC_CPU_ARM_CORTEX_M7 : UC_CPU_ARM_CORTEX_M4));
    require(uc_ctl_exits_enable(engine));
    map_memory();
    uc_hook hook = 0;
    require(uc_hook_add(engine, &hook, UC_HOOK_CODE, reinterpret_cast<void*>(&Hooks::on_code), this, 1, 0));
    require(
        uc_hook_add(engine, &hook, UC_HOOK_INTR, reinterpret_cast<void*>(&Hooks::on_exception), this, 1, 0));
    require(uc_hook_add(engine, &hook, UC_HOOK_MEM_INVALID, reinterpret_cast<void*>(&Hooks::on_stray), this,
                        1, 0));
}

void Core::map_memory() {
    const auto map = [this](std::uint32_t start, std::vector<std::uint8_t>& bytes, std::uint32_t rights) {
        require(uc_mem_map_ptr(engine_.get(), start, bytes.size(), rights, bytes.data()));
    };
    map(0, memory.boot, UC_PROT_ALL);
    map(arm_flash_alias, memory.flash, UC_PROT_READ | UC_PROT_EXEC);
    map(arm_flash_start, memory.flash, UC_PROT_ALL);
    map(Memory::coupled_start, memory.coupled, UC_PROT_ALL);
    map(Memory::ram_start, memory.ram, UC_PROT_ALL);
    Hooks::map_devices<0x1FF0'0000>(*this, 0x10'0000);  // The factory's data.
    Hooks::map_devices<0x2200'0000>(*this, 0x200'0000); // RAM, bit by bit.
    Hooks::map_devices<peripheral_space>(*this, 0x2000'0000);
    Hooks::map_devices<0xA000'0000>(*this, 0x2000); // The external bus's registers.
    Hooks::map_devices<0xE000'0000>(*this, 0x10'0000);
}

Instruction Core::instruction_at(std::uint32_t address) {
    return decode(memory.read(address, 2).value_or(0xFFFF), memory.read(address + 2, 2).value_or(0xFFFF));
}

Core::Step Core::make_step(std::uint32_t address) {
    const Instruction instruction = instruction_at(address);
    return {instruction, static_cast<std::uint16_t>(pace.cycles(instruction)),
            instruction.bytes > 0 && instruction.left == program_counter};
}

inline void Core::charge(bool has_jumped) {
    cycle_ += last_->cycles + last_->loads_literal * wait_states;
    // What is not a branch has passed over part of an IT block.
    if (has_jumped)
        cycle_ += last_->instruction.has(Instruction::Branches) ? pace.refill + wait_states
                  : last_ != &none_                             ? 1
                                                                : 0;
}

inline void Core::step(std::uint32_t address) {
    charge(address != address_ + last_->instruction.size);
    address_ = address;
    const std::size_t index = address % arm_flash_bytes / 2;
    const bool is_in_image = (address / arm_flash_bytes == arm_flash_start / arm_flash_bytes ||
                              address / arm_flash_bytes == memory.lowest_code / arm_flash_bytes) &&
                             index < steps_.size();
    Step& next = is_in_image ? steps_[index] : outside_;
    if (!is_in_image || next.instruction.size == 0)
        next = make_step(address);
    last_ = &next;
    constexpr unsigned notable =
        Instruction::LoopsBack | Instruction::ChangesMasks | Instruction::IsIfThen | Instruction::SetsStack;
    if (cycle_ >= until_ || cycle_ >= clock.next_alarm() || next.instruction.has(notable) ||
        skipper.is_recording())
        guarded([&] { take_note(next); });
}

void Core::take_note(Step& next) {
    const Instruction& instruction = next.instruction;
    if (cycle_ >= clock.next_alarm()) {
        if (skipper.is_recording() && cycle_ >= clock.next_loud_alarm())
            ++watch.effects;
        clock.ring();
    }
    if (cycle_ >= until_ && (address_ <= if_then_block_[0] || address_ >= if_then_block_[1])) {
        last_ = &none_;
        return halt(Stop::Asked);
    }
    if (instruction.has(Instruction::IsIfThen)) {
        if_then_block_ = {address_, address_ + 2};
        for (std::uint32_t count = 0; count < instruction.constant; ++count)
            if_then_block_[1] += is_wide(memory.read(if_then_block_[1], 2).value_or(0)) ? 4 : 2;
    }
    has_set_stack_ |= instruction.has(Instruction::SetsStack);
    if (has_set_stack_ || (masks_matter_ && instruction.has(Instruction::ChangesMasks)))
        attend();
    if (skipper.is_recording() || (skips_loops && instruction.has(Instruction::LoopsBack)))
        skipper.follow(instruction, next.patience);
}

void Core::halt(Stop why) {
    stop_ = stop_.value_or(why);
    uc_emu_stop(engine_.get());
}

void Core::crash(std::string why, const std::optional<Registers>& where) {
    if (crash_.empty()) {
        crash_ = std::move(why);
        crash_registers_ = where ? *where : registers();
    }
    attend();
}

void Core::jump(std::uint32_t address) {
    if ((address & 1) == 0)
        return crash(fmt::format("jumped to 0x{:08X}, which is not Thumb code", address));
    address_ = address - 1;
}

Core::Stop Core::execute(Cycle until, bool masks_matter) {
    until_ = until;
    masks_matter_ = masks_matter;
    stop_.reset();
    const uc_err error = uc_emu_start(engine_.get(), address_ | 1, 0, 0, 0);
    skipper.interrupt();
    if (thrown_)
        std::rethrow_exception(std::exchange(thrown_, nullptr));
    const Instruction& last = last_->instruction;
    std::uint32_t reached = 0;
    uc_reg_read(engine_.get(), UC_ARM_REG_PC, &reached);
    // Unicorn returns at WFI, and takes WFE and YIELD for invalid.
    const bool is_hint = last.op == Instruction::Op::Nothing && !last.has(Instruction::Branches);
    if (!stop_ && !is_hint) {
        crash(last.has(Instruction::Branches) && error != UC_ERR_OK && (get(Special::Status) >> 24 & 1) == 0
                  ? fmt::format("jumped to 0x{:08X}, which is not Thumb code", reached)
                  : "ran into an invalid instruction");
    }
    if (!crash_.empty())
        return Stop::Crash;
    // Unicorn keeps the two low bits, which a core does not; and old linker scripts end RAM at its last byte.
    if (std::exchange(has_set_stack_, false))
        set(stack_pointer, registers()[stack_pointer] & ~3U);
    const Stop stop = stop_.value_or(last.has(Instruction::Sleeps) ? Stop::Sleep : Stop::Asked);
    if (stop == Stop::ExceptionReturn)
        returned_with = reached | 1;
    address_ += stop == Stop::Breakpoint ? 0 : last.size;
    charge(false);
    last_ = &none_;
    return stop;
}

Registers Core::registers() const {
    if (crash_registers_)
        return *crash_registers_;
    Registers values; // NOLINT: it is filled next
    read_all<program_counter>(engine_.get(), values.data(), id_of);
    values[program_counter] = address_;
    return values;
}

void Core::set(int number, std::uint32_t value) {
    uc_reg_write(engine_.get(), id_of(number), &value);
}

std::uint32_t Core::get(Special which) const {
    std::uint32_t value = 0;
    uc_reg_read(engine_.get(),
                which == Special::Status ? UC_ARM_REG_XPSR : special_ids[static_cast<std::size_t>(which)],
                &value);
    return value;
}

void Core::set(Special which, std::uint32_t value) {
    uc_reg_write(engine_.get(), special_ids[static_cast<std::size_t>(which)], &value);
    if (which > Special::Control)
        return;
    // Only a write of the flags makes Unicorn see the new mode.
    uc_reg_read(engine_.get(), UC_ARM_REG_APSR_NZCV, &value);
    uc_reg_write(engine_.get(), UC_ARM_REG_APSR_NZCV, &value);
}

Core::FloatRegisters Core::float_registers() const {
    FloatRegisters values{};
    read_all<values.size()>(engine_.get(), values.data(), [](int number) { return UC_ARM_REG_S0 + number; });
    return values;
}

void Core::set_float(int number, std::uint32_t value) {
    uc_reg_write(engine_.get(), UC_ARM_REG_S0 + number, &value);
}

} // namespace lcdsim::stm32
