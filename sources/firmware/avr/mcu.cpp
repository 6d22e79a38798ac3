#include "sources/firmware/avr/mcu.hpp"

#include "sources/firmware/avr/simavr.hpp"
#include "sources/firmware/avr/peripherals/twi.hpp"
#include "support/error.hpp"

#include <algorithm>
#include <cstring>
#include <fcntl.h>
#include <mutex>
#include <unistd.h>
#include <utility>

namespace lcdsim {
namespace {

constexpr avr_cycle_count_t cycles_per_slice = 20'000;
constexpr std::uint32_t supply_millivolts = 5000;

/// Some of simavr's cores print while they start, and standard output may be carrying JSON.
void init_quietly(avr_t* avr) {
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    static_cast<void>(std::fflush(stdout));
    const int saved = dup(STDOUT_FILENO);
    const int sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    const bool redirected = saved >= 0 && sink >= 0 && dup2(sink, STDOUT_FILENO) >= 0;
    avr_init(avr);
    static_cast<void>(std::fflush(stdout));
    if (redirected)
        dup2(saved, STDOUT_FILENO);
    close(sink);
    close(saved);
}

/// simavr notices a stray access only after making it, so each memory must span its whole address space.
void widen(std::uint8_t*& memory, std::size_t size, std::size_t address_space) {
    auto* const wider = static_cast<std::uint8_t*>(std::calloc(address_space + 1024, 1));
    if (wider == nullptr)
        throw std::bad_alloc();
    std::memcpy(wider, memory, size);
    std::free(memory);
    memory = wider;
}

void destroy(avr_t* avr) {
    avr_terminate(avr);
    std::free(avr);
}

} // namespace

struct Mcu::Hooks {
    static Mcu& owner(avr_t* avr) { return *static_cast<Mcu*>(avr->custom.data); }

    static void log(avr_t* avr, int level, const char* format, va_list /*arguments*/) {
        if (avr == nullptr || avr->custom.data == nullptr || level > LOG_ERROR ||
            !owner(avr).stop_reason_.empty())
            return;
        const std::string_view text = format;
        const auto says = [&](std::string_view words) { return text.find(words) != std::string_view::npos; };
        const char* const cause = says("Invalid Opcode")  ? "it ran into an invalid instruction"
                                  : says("Invalid write") ? "it wrote outside RAM"
                                  : says("Invalid read")  ? "it read outside RAM"
                                                          : nullptr;
        if (cause == nullptr)
            return;
        owner(avr).guarded([&] { owner(avr).stop_reason_ = std::string("crashed: ") + cause; });
        avr->state = cpu_Crashed;
        owner(avr).fault_address_ = avr->pc;
    }

    static void write(avr_t* avr, avr_io_addr_t address, std::uint8_t value, void* parameter) {
        const WriteHook& hook = *static_cast<WriteHook*>(parameter);
        hook.original(avr, address, value, hook.parameter);
        // The pin moves as the instruction ends: `out` takes one cycle, and the other stores two.
        const bool is_out = (avr->flash[avr->pc + 1] & 0xF8) == 0xB8;
        hook.mcu->update_port(hook.port, is_out ? 1 : 2);
    }

    static std::uint8_t read(avr_t* /*avr*/, avr_io_addr_t /*address*/, void* parameter) {
        const WriteHook& hook = *static_cast<WriteHook*>(parameter);
        return hook.mcu->read_port(hook.port);
    }

    static void reset(avr_io_t* io) {
        Mcu& mcu = owner(io->avr);
        if (mcu.twi_)
            mcu.twi_->reset();
        mcu.drives_ = {};
        mcu.guarded([&] { mcu.circuit_.ports_changed(mcu.now()); });
    }
};

Mcu::Mcu(const FirmwareImage& image, const Target& target, Time start, Circuit& circuit)
    : target_(target), start_(start), circuit_(circuit), reset_hook_(std::make_unique<avr_io_t>()),
      avr_(nullptr, &destroy) {
    static std::once_flag once;
    std::call_once(once, [] { avr_global_logger_set(Hooks::log); });
    avr_.reset(avr_make_mcu_by_name(target.mcu.c_str()));
    if (!avr_)
        refuse("simavr has no MCU {}; choose a relative with --mcu (`simavr --list-cores` lists them)",
               in_quotes(target.mcu));
    init_quietly(avr_.get());
    avr_->custom.data = this;
    avr_->frequency = static_cast<std::uint32_t>(target.clock);
    avr_->vcc = avr_->avcc = avr_->aref = supply_millivolts;
    avr_->sleep = [](avr_t*, avr_cycle_count_t) {};
    load(image);
    for (char uart = '0'; uart <= '3'; ++uart) {
        std::uint32_t neither_print_nor_sleep = 0;
        avr_ioctl(avr_.get(), AVR_IOCTL_UART_SET_FLAGS(uart), &neither_print_nor_sleep);
    }
    hook_ports();
    if (avr_io_t* twi = find_peripheral("twi"))
        twi_ = std::make_unique<Twi>(*this, *reinterpret_cast<avr_twi_t*>(twi));
    reset_hook_->kind = "lcdsim";
    reset_hook_->reset = Hooks::reset;
    avr_register_io(avr_.get(), reset_hook_.get());
}

Mcu::~Mcu() = default;

void Mcu::load(const FirmwareImage& image) {
    if (image.flash.size() > avr_->flashend + 1) {
        refuse("its {} bytes of code do not fit the {}'s {}; choose the right MCU with --mcu",
               image.flash.size(), target_.mcu, avr_->flashend + 1);
    }
    widen(avr_->flash, avr_->flashend + 3, 1 << 24);
    widen(avr_->data, avr_->ramend + 1, 1 << 16);
    std::copy(image.flash.begin(), image.flash.end(), avr_->flash);
    std::vector<std::uint8_t> eeprom = image.eeprom;
    avr_eeprom_desc_t contents{
        eeprom.data(), 0,
        std::min<std::uint32_t>(static_cast<std::uint32_t>(eeprom.size()), avr_->e2end + 1)};
    if (!eeprom.empty())
        avr_ioctl(avr_.get(), AVR_IOCTL_EEPROM_SET, &contents);
}

avr_io_t* Mcu::find_peripheral(std::string_view kind) const {
    avr_io_t* io = avr_->io_port;
    while (io != nullptr && io->kind != kind)
        io = io->next;
    return io;
}

void Mcu::hook_ports() {
    for (avr_io_t* io = avr_->io_port; io != nullptr; io = io->next) {
        if (std::string_view(io->kind) != "port")
            continue;
        auto* const port = reinterpret_cast<avr_ioport_t*>(io);
        const int index = port->name - 'A';
        if (index < 0 || index >= port_count)
            continue;
        ports_[index] = port;
        for (const avr_io_addr_t address : {port->r_port, port->r_ddr, port->r_pin}) {
            auto& writer = avr_->io[AVR_DATA_TO_IO(address)].w;
            hooks_.push_back({this, writer.c, writer.param, index});
            if (writer.c != nullptr)
                writer = {&hooks_.back(), Hooks::write};
        }
        avr_->io[AVR_DATA_TO_IO(port->r_pin)].r = {&hooks_.back(), Hooks::read};
    }
}

void Mcu::update_port(int port, int cycles_ahead) {
    if (ports_[port] == nullptr)
        return;
    const std::uint8_t outputs = avr_->data[ports_[port]->r_ddr];
    PortDrive drive{static_cast<std::uint8_t>(avr_->data[ports_[port]->r_port] & outputs), outputs};
    if (twi_)
        twi_->override_port(port, drive);
    if (drive == drives_[port])
        return;
    drives_[port] = drive;
    guarded([&] {
        circuit_.ports_changed(start_ +
                               span_of(static_cast<std::int64_t>(avr_->cycle) + cycles_ahead, target_.clock));
    });
}

std::uint8_t Mcu::read_port(int port) {
    const avr_ioport_t& io = *ports_[port];
    PortDrive outside;
    guarded([&] { outside = circuit_.outside(now(), port); });
    // An open input follows its internal pull-up, and is otherwise taken as low.
    unsigned level = avr_->data[io.r_port];
    for (const PortDrive source :
         {outside, PortDrive{io.external.pull_value, io.external.pull_mask}, drives_[port]}) {
        level = (level & ~source.driven) | (source.level & source.driven);
    }
    return static_cast<std::uint8_t>(level);
}

void Mcu::run_slice(std::uint64_t end_cycle) {
    avr_t* const avr = avr_.get();
    // simavr polls a low INT pin every cycle, even if the interrupt is unused.
    if (auto* const external = reinterpret_cast<avr_extint_t*>(find_peripheral("extint"))) {
        for (auto& line : external->eint)
            line.strict_lvl_trig =
                line.isc[1].reg != 0 && avr_regbit_get(avr, line.vector.enable) != 0 ? 1 : 0;
    }
    // Lets the core run from one timer to the next without returning; this timer ends the slice.
    avr->run_cycle_limit = cycles_per_slice;
    avr_cycle_timer_register(
        avr, end_cycle - avr->cycle, [](avr_t*, avr_cycle_count_t, void*) { return avr_cycle_count_t{0}; },
        this);
    while (avr->cycle < end_cycle && (avr->state == cpu_Running || avr->state == cpu_Sleeping))
        avr->run(avr);
    if (pending_)
        std::rethrow_exception(std::exchange(pending_, nullptr));
    if (avr->state == cpu_Running || avr->state == cpu_Sleeping || !stop_reason_.empty())
        return;
    stop_reason_ = avr->state == cpu_Done ? "went to sleep with interrupts off, and will not wake"
                                          : "crashed: it ran off the end of its code";
}

void Mcu::run_until(Time until) {
    if (until <= start_)
        return;
    const auto last = static_cast<std::uint64_t>(periods_in(until - start_, target_.clock));
    while (avr_->cycle < last && stop_reason_.empty())
        run_slice(std::min(last, avr_->cycle + cycles_per_slice));
}

Time Mcu::now() const {
    return start_ + span_of(static_cast<std::int64_t>(avr_->cycle), target_.clock);
}
bool Mcu::is_asleep() const {
    return avr_->state == cpu_Sleeping;
}
bool Mcu::twi_enabled() const {
    return twi_ && twi_->enabled();
}
std::uint32_t Mcu::program_counter() const {
    return fault_address_.value_or(avr_->pc);
}
std::size_t Mcu::return_address_bytes() const {
    return avr_->address_size;
}

std::span<const std::uint8_t> Mcu::stack() const {
    const std::size_t top = std::min<std::size_t>(avr_->data[R_SPL] | avr_->data[R_SPH] << 8, avr_->ramend);
    return {avr_->data + top + 1, avr_->ramend - top};
}

void Mcu::set_input(int pin, std::optional<bool> level) {
    if (!has_pin(pin))
        refuse("the {} has no pin {}", target_.mcu, mcu_pin_name(pin));
    avr_ioport_t& port = *ports_[pin / 8];
    const auto mask = static_cast<std::uint8_t>(1U << pin % 8);
    port.external.pull_mask =
        static_cast<std::uint8_t>(level ? port.external.pull_mask | mask : port.external.pull_mask & ~mask);
    port.external.pull_value = static_cast<std::uint8_t>(level == true ? port.external.pull_value | mask
                                                                       : port.external.pull_value & ~mask);
    avr_raise_irq(port.io.irq + pin % 8,
                  (read_port(pin / 8) & mask) != 0 ? 1 : 0); // For pin-change and external interrupts.
}

void Mcu::set_analog(int channel, double volts) {
    avr_irq_t* const input = avr_io_getirq(avr_.get(), AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + channel);
    if (input == nullptr)
        refuse("simavr has no ADC for the {}", target_.mcu);
    avr_raise_irq(input, static_cast<std::uint32_t>(std::clamp<double>(volts * 1000, 0, supply_millivolts)));
}

} // namespace lcdsim
