#include "tests/sources/stm32_program.hpp"

#include "scenarios/late_start.hpp"
#include "scenarios/timing_advice.hpp"
#include "sources/firmware/mcu_modules.hpp"
#include <cstring>

#include <cstdint>
#include <fmt/format.h>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim::test {
namespace {

constexpr std::size_t results_offset = 0x3000;

void compile(const Scratch& scratch, const std::string& text, std::string_view flags,
             const std::vector<std::string>& others) {
    const std::string examples = source_file("scenarios/examples/stm32/");
    std::vector<std::string> command{"arm-none-eabi-gcc",
                                     "-g",
                                     "-nostdlib",
                                     "-ffreestanding",
                                     "-I" + examples,
                                     "-T" + examples + "flash.ld",
                                     scratch.write("program.c", text),
                                     "-o",
                                     scratch.path("program.elf")};
    for (const std::string_view flag : split_words(flags))
        command.emplace_back(flag);
    for (const std::string& other : others)
        command.push_back(examples + other);
    command.emplace_back("-lgcc");
    output_of(command);
}

} // namespace

Stm32Program::Stm32Program(std::string_view body, const Build& build) {
    const bool is_m0 = build.mcu[6] == '0';
    compile(scratch,
            fmt::format("#include <stdint.h>\n#define R(address) (*(volatile uint32_t*)(address))\n#define "
                        "OUT ((volatile uint32_t*){})\n{}\n"
                        "void main(void) {{\n{}\nfor (;;) {{}}\n}}\n"
                        "__attribute__((section(\".vectors\"), used)) const void* const vectors[] = "
                        "{{(void*)0x20002000, main, {}}};\n",
                        0x2000'0000 + results_offset, build.outside, body, build.vectors),
            (is_m0 ? "-mcpu=cortex-m0 " : "-mcpu=cortex-m4 ") + build.flags, {});
    output_of({"arm-none-eabi-objcopy", "-O", "binary", path(".elf"), path(".bin")});
    image = load_image(path(".elf"));
    Setup setup;
    setup.set_all({{"mcu", build.mcu}, {"clock", "8MHz"}});
    target = choose_targets(setup, image).at(0);
}

McuTrace& Stm32Program::run_for(Time duration) {
    McuTrace& trace = trace_ ? *trace_ : trace_.emplace(*target, image);
    trace.run_for(duration);
    return trace;
}

std::vector<std::uint32_t> Stm32Program::results(std::size_t count) {
    std::vector<std::uint32_t> words(count);
    std::memcpy(words.data(), run_for({}).mcu->snapshot().data() + results_offset, 4 * count);
    return words;
}

std::string build_for_board(const Scratch& scratch, std::string_view body, std::string_view outside,
                            std::string_view carrier, std::string_view flags) {
    std::vector<std::string> others{"board.c", "lcd.c"};
    if (!carrier.empty())
        others.emplace_back(carrier);
    compile(scratch,
            fmt::format("#include <board.h>\n#include <lcd.h>\n#define R REGISTER\n#line 1\n{}\nint "
                        "main(void) {{\n#line 101\n{}\nfor (;;) {{}}\n}}\n",
                        outside, body),
            fmt::format("-mcpu=cortex-m3 {}", flags), others);
    return scratch.path("program.elf");
}

std::string stm32_example(std::string_view name) {
    return BINARY_DIR "/tests/stm32/" + std::string(name);
}

Report run_weighed(const std::string& path, Assignments options) {
    options.insert(options.begin(), {"until", "300ms"});
    Script script = load(path, options);
    start_late_if_need_be(script, {});
    Report report = run(script);
    advise_on_timing(script, report, {});
    return report;
}

std::string assumed_by(const Report& report) {
    std::string text;
    for (const Assumption& assumption : report.assumed)
        text += assumption.spelt() + "; ";
    return text;
}

} // namespace lcdsim::test
