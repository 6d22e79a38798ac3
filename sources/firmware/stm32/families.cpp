#include "sources/firmware/stm32/families.hpp"

#include "support/text.hpp"
#include <charconv>

#include <array>
#include <cstdint>
#include <fmt/format.h>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim::stm32 {
namespace {

using Pll = ClockTree::Pll;

// clang-format off
constexpr ClockTree f1_clocks{Pll::F1, 8'000'000, "IEP", 0x04, 2, {4, 8, 11},
    "0=83 24=C000000", "0=15010000 24=1 20=1", 0, 1, 0x18, 2, {0x1C, 0x18}, 0x0C};
constexpr ClockTree f0_clocks{Pll::F0, 8'000'000, "IEP4", 0x04, 2, {4, 8, 8},
    "0=83 24=C000000", "0=1010000 24=1 34=10001 20=1", 0, 1, 0x14, 17, {0x1C, 0x18}, 0x0C, 0x30, 4};
constexpr ClockTree f3_clocks{Pll::F0, 8'000'000, "IEP", 0x04, 2, {4, 8, 11},
    "0=83 24=C000000", "0=1010000 24=1 20=1", 0, 1, 0x14, 17, {0x1C, 0x18}, 0x0C, 0x30, 4};
constexpr ClockTree f4_clocks{Pll::F4, 16'000'000, "IEPR", 0x08, 2, {4, 10, 13},
    "0=83 4=24003010 74=E000000", "0=15010000 74=1 70=1", 0, 1, 0x30, 0, {0x40, 0x44}, 0x20, 0x90, 16};
constexpr ClockTree g0_clocks{Pll::G0, 16'000'000, "IEP", 0x08, 3, {8, 12, 12},
    "0=500 C=1000", "0=1410000 60=1 5C=1", 8, 10, 0x34, 0, {0x3C, 0x40}, 0x10, 0x54, 12};
constexpr ClockTree c0_clocks{Pll::None, 48'000'000, "IE", 0x08, 3, {8, 12, 12},
    "0=1540", "0=410000 60=1 5C=1", 8, 10, 0x34, 0, {0x3C, 0x40}, 0x10, 0x54, 12};
constexpr ClockTree g4_clocks{Pll::L4, 16'000'000, "IIEP", 0x08, 2, {4, 8, 11},
    "0=500 8=5 C=1000 94=C000000", "0=1010000 94=1 98=1 90=1", 8, 10, 0x4C, 0, {0x58, 0x60}, 0x20, 0x88, 12};
constexpr ClockTree l4_clocks{Pll::L4, 16'000'000, "MIEP", 0x08, 2, {4, 8, 11},
    "0=63 C=1000 94=C000600", "0=15010001 94=1 98=1 90=1", 8, 10, 0x4C, 0, {0x58, 0x60}, 0x20, 0x88, 12};
constexpr ClockTree l0_clocks{Pll::L0, 16'000'000, "MIEP", 0x0C, 2, {4, 8, 11},
    "0=300 4=B000 50=C000000", "0=1010108 8=1 50=1 50=100", 0, 2, 0x2C, 0, {0x38, 0x34}, 0x10, 0x4C, 12};

constexpr std::string_view larger_cores =
    "TIM2@0:28 TIM3@400:29 TIM4@800:30 TIM5@C00:50 TIM6@1000:54 TIM7@1400:55 RTC@2800:3 IWDG@3000 SPI2@3800 SPI3@3C00 "
    "USART2@4400:38 USART3@4800:39 UART4@4C00:52 UART5@5000:53 I2C1@5400:31,32 I2C2@5800:33,34 CAN1@6400 CAN2@6800 PWR@7000";
constexpr std::string_view like_f1 =
    "SYSCFG@10000 EXTI@10400 TIM1@12C00:25,27 SPI1@13000 TIM8@13400:44,46 USART1@13800:37 TIM15@14000:24 TIM16@14400:25 "
    "TIM17@14800:26 DMA1@20000:11,12,13,14,15,16,17 DMA2@20400:56,57,58,59,60 RCC@21000 FLASH@22000";
constexpr std::string_view like_f4 =
    "TIM12@1800:43 TIM13@1C00:44 TIM14@2000:45 I2C3@5C00:72,73 TIM1@10000:25,27 TIM8@10400:44,46 USART1@11000:37 "
    "USART6@11400:71 ADC1@12000:18 ADC2@12100:18 ADC3@12200:18 SDIO@12C00 SPI1@13000 SPI4@13400 SYSCFG@13800 EXTI@13C00 "
    "TIM9@14000:24 TIM10@14400:25 TIM11@14800:26 SPI5@15000 RCC@23800 FLASH@23C00 DMA1@26000:11,12,13,14,15,16,17,47 "
    "DMA2@26400:56,57,58,59,60,68,69,70 ETH@28000 ETH_DMA@29000 USB_HS@40000 USB@10000000 RNG@10060800";
constexpr std::string_view smaller_cores =
    "TIM2@0:15 TIM3@400:16 TIM6@1000:17 TIM7@1400:18 RTC@2800:2 IWDG@3000 SPI2@3800 USART2@4400:28 I2C1@5400:23 "
    "I2C2@5800:24 USB@5C00 PWR@7000 SYSCFG@10000 ADC1@12400:12 SPI1@13000 USART1@13800:27 DMA1@20000:9,10,10,11,11,11,11 "
    "RCC@21000 FLASH@22000";
constexpr std::string_view like_f0 =
    "TIM14@2000:19 USART3@4800:29 USART4@4C00:29 TIM1@12C00:13,14 TIM15@14000:20 TIM16@14400:21 TIM17@14800:22";

constexpr std::string_view usual_adc_pins = "A0 A1 A2 A3 A4 A5 A6 A7 B0 B1 C0 C1 C2 C3 C4 C5";
constexpr std::string_view f4_constants = "PWR+4=34208 FLASH+C=1 USB+10=80000000 USB_HS+10=80000000 RNG+4=1 "
    "ETH+10=0 ETH+14=782D ETH_DMA+0=0";
constexpr std::array<std::uint32_t, 3> analog_with_jtag{0xABFF'FFFF, 0xFFFF'FEBF, 0xFFFF'FFFF};
constexpr std::array<std::uint32_t, 3> analog_with_swd{0xEBFF'FFFF, 0xFFFF'FFFF, 0xFFFF'FFFF};

constexpr std::array<Family, 10> all_families{{
    {.name = "stm32f1", .core = CoreKind::M3, .clocks = &f1_clocks, .vector_counts = {58, 84},
     .blocks = {larger_cores, like_f1, "USB@5C00 ADC1@12400:18 ADC2@12800:18 ADC3@13C00:47 SDIO@18000"},
     .port_a = 0x4001'0800, .ports = 7, .first_modes = {},
     .i2c_pins = {"B6:0 B8:1/B7:0 B9:1", "B10:0/B11:0"},
     .adc_pins = usual_adc_pins, .adc = AdcKind::F1, .has_first_serial = true, .constants = "FLASH+C=20"},
    {.name = "stm32f4", .core = CoreKind::M4, .clocks = &f4_clocks, .vector_counts = {98, 118},
     .blocks = {larger_cores, like_f4},
     .port_a = 0x4002'0000, .ports = 11, .first_modes = {0xA800'0000, 0x280, 0},
     .i2c_pins = {"B6:4 B8:4/B7:4 B9:4", "B10:4 F1:4 H4:4/B11:4 B3:4 B3:9 B9:9 C12:4 F0:4 H5:4",
                  "A8:4 H7:4/B4:4 B4:9 B8:9 C9:4 H8:4"},
     .adc_pins = usual_adc_pins, .adc = AdcKind::F4, .has_first_serial = true, .has_flash_cache = true, .constants = f4_constants},
    {.name = "stm32f0", .core = CoreKind::M0, .clocks = &f0_clocks, .vector_counts = {44, 48},
     .blocks = {smaller_cores, like_f0, "CAN1@6400 EXTI@10400"},
     .port_a = 0x4800'0000, .ports = 6, .first_modes = {0x2800'0000, 0, 0},
     .i2c_pins = {"A9:4 A11:5 B6:1 B8:1 B10:1 F1:1/A10:4 A12:5 B7:1 B9:1 B11:1 F0:1", "A11:5 B10:1 B13:5 F6:0/A12:5 B11:1 B14:5 F7:0"},
     .adc_pins = usual_adc_pins, .adc = AdcKind::F0, .constants = "FLASH+C=20"},
    {.name = "stm32l4", .core = CoreKind::M4, .clocks = &l4_clocks, .vector_counts = {98, 111},
     .blocks = {larger_cores, like_f1,
                "I2C3@5C00:72,73 LPUART1@8000:70 I2C4@8400:83,84 USB@10000000 ADC1@10040000:18 ADC2@10040100:18 ADC3@10040200:47 RNG@10060800"},
     .port_a = 0x4800'0000, .ports = 9, .first_modes = analog_with_jtag,
     .i2c_pins = {"A9:4 B6:4 B8:4 G14:4/A10:4 B7:4 B9:4 G13:4", "B10:4 B13:4 F1:4 H4:4/B11:4 B14:4 F0:4 H5:4",
                  "A7:4 C0:4 G7:4 H7:4/B4:4 C1:4 C9:6 G8:4 H8:4", "B6:5 B10:3 C0:2 D12:4 F14:4/B7:5 B11:3 C1:2 D13:4 F15:4"},
     .adc_pins = "- C0 C1 C2 C3 A0 A1 A2 A3 A4 A5 A6 A7 C4 C5 B0 B1", .adc = AdcKind::F3, .has_flash_cache = true,
     .constants = "FLASH+10=1 USB+10=80000000 RNG+4=1"},
    {.name = "stm32f3", .core = CoreKind::M4, .clocks = &f3_clocks, .vector_counts = {98, 101},
     .blocks = {larger_cores, like_f1, "USB@5C00 I2C3@7800:72,73 ADC1@10000000:18 ADC2@10000100:18 ADC3@10000400:47 ADC4@10000500:61"},
     .port_a = 0x4800'0000, .ports = 8, .first_modes = {0xA800'0000, 0x280, 0},
     .i2c_pins = {"A15:4 B6:4 B8:4/A14:4 B7:4 B9:4", "A9:4 F1:4 F6:4/A10:4 F0:4 F7:4", "A8:3/B5:8 C9:3"},
     .adc_pins = "- A0 A1 A2 A3 F4 C0 C1 C2 C3 A6 B0 B1 B13 B11 A7", .adc = AdcKind::F3, .constants = "FLASH+C=20"},
    {.name = "stm32g0", .core = CoreKind::M0, .clocks = &g0_clocks, .vector_counts = {45, 48},
     .blocks = {smaller_cores, like_f0, "TIM4@800:16 LPUART1@8000:29 I2C3@8800:24 EXTI@21800"},
     .port_a = 0x5000'0000, .ports = 6, .first_modes = analog_with_swd,
     .i2c_pins = {"A9:6 B6:6 B8:6/A10:6 B7:6 B9:6", "A7:8 A9:8 A11:6 B3:8 B10:6 B13:6/A6:8 A10:8 A12:6 B4:8 B11:6 B14:6",
                  "A7:9 B3:6 C0:6/A6:9 B4:6 C1:6"},
     .adc_pins = "A0 A1 A2 A3 A4 A5 A6 A7 B0 B1 B2 B10 - - - B11 B12 A13 A14", .adc = AdcKind::F0, .constants = "FLASH+10=1"},
    {.name = "stm32g4", .core = CoreKind::M4, .clocks = &g4_clocks, .vector_counts = {118, 118},
     .blocks = {larger_cores, like_f1,
                "USB@5C00 I2C3@7800:92,93 LPUART1@8000:91 I2C4@8400:82,83 TIM20@15000:78,80 ADC1@10000000:18 ADC2@10000100:18 "
                "ADC3@10000400:47 ADC4@10000500:61 ADC5@10000600:62 RNG@10060800"},
     .port_a = 0x4800'0000, .ports = 7, .first_modes = analog_with_jtag,
     .i2c_pins = {"A13:4 A15:4 B8:4/A14:4 B7:4 B9:4", "A9:4 C4:4 F6:4/A8:4 F0:4", "A8:2 C8:8 F3:4 G7:4/B5:8 C9:8 C11:8 F4:4 G8:4",
                  "A13:3 C6:8 F14:4 G3:4/B7:3 C7:8 F15:4 G4:4"},
     .adc_pins = "- A0 A1 A2 A3 B14 C0 C1 C2 C3 F0 B12 B1 - B11 B0", .adc = AdcKind::F3, .has_flash_cache = true,
     .constants = "FLASH+10=1 RNG+4=1"},
    {.name = "stm32f7", .core = CoreKind::M7, .clocks = &f4_clocks, .vector_counts = {114, 126},
     .blocks = {larger_cores, like_f4, "I2C4@6000:95,96 UART7@7800:82 UART8@7C00:83"},
     .port_a = 0x4002'0000, .ports = 11, .first_modes = {0xA800'0000, 0x280, 0},
     .i2c_pins = {"B6:4 B8:4/B7:4 B9:4", "B10:4 F1:4 H4:4/B11:4 F0:4 H5:4", "A8:4 H7:4/C9:4 H8:4",
                  "B6:11 B8:1 D12:4 F14:4 H11:4/B7:11 B9:1 D13:4 F15:4 H12:4"},
     .adc_pins = usual_adc_pins, .adc = AdcKind::F4, .constants = f4_constants},
    {.name = "stm32l0", .core = CoreKind::M0, .clocks = &l0_clocks, .vector_counts = {46, 48},
     .blocks = {smaller_cores, "LPUART1@4800:29 USART4@4C00:14 USART5@5000:14 I2C3@7800:21 EXTI@10400 TIM21@10800:20 TIM22@11400:22 RNG@25000"},
     .port_a = 0x5000'0000, .ports = 8, .first_modes = analog_with_swd,
     .i2c_pins = {"A4:3 A9:1 A9:6 B6:1 B8:4/A10:1 A10:6 A13:3 B7:1 B9:4", "B10:6 B13:5/B11:6 B14:5", "A8:7 C0:7/B4:7 C1:7 C9:7"},
     .adc_pins = usual_adc_pins, .adc = AdcKind::F0, .constants = "PWR+4=8 FLASH+18=E SYSCFG+20=40000000 RNG+4=1"},
    {.name = "stm32c0", .core = CoreKind::M0, .clocks = &c0_clocks, .vector_counts = {45, 48},
     .blocks = {smaller_cores, like_f0, "EXTI@21800"},
     .port_a = 0x5000'0000, .ports = 6, .first_modes = analog_with_swd,
     .i2c_pins = {"A9:6 B6:6 B7:14 B8:6/A10:6 B7:6 B9:6 C14:14"},
     .adc_pins = "A0 A1 A2 A3 A4 A5 A6 A7 A8 - - A11 A12 A13 A14 - - B0 B1", .adc = AdcKind::F0, .constants = "FLASH+10=1"},
}};
// clang-format on

int from_decimal(std::string_view digits) {
    int number = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), number);
    return number;
}

} // namespace

std::span<const Family> families() {
    return all_families;
}

std::vector<Block> blocks_of(const Family& family) {
    std::vector<Block> blocks;
    for (const std::string_view group : family.blocks) {
        for (const std::string_view text : split_words(group)) {
            const Words name_and_rest = split(text, '@');
            const Words parts = split(name_and_rest[1], ':');
            Block& block = blocks.emplace_back(
                Block{std::string(name_and_rest[0]), peripheral_space + from_hex(parts[0])});
            for (const std::string_view number : parts.size() > 1 ? split(parts[1], ',') : Words{})
                block.interrupts.push_back(from_decimal(number));
        }
    }
    for (int port = 0; port < family.ports; ++port)
        blocks.push_back({fmt::format("GPIO{:c}", 'A' + port), family.port_a + 0x400 * port});
    return blocks;
}

std::uint32_t from_hex(std::string_view digits) {
    std::uint32_t number = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), number, 16);
    return number;
}

int pin_number(std::string_view name) {
    return name == "-" ? -1 : 16 * (name[0] - 'A') + from_decimal(name.substr(1));
}

std::string pin_name(int pin) {
    return fmt::format("P{:c}{}", 'A' + pin / 16, pin % 16);
}

} // namespace lcdsim::stm32
