#pragma once

#include "tests/helpers.hpp"
#include "tests/sources/mcu_trace.hpp"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim::test {

/// A short program for any STM32, with no start-up code. R(address) is a register, and OUT[] holds its
/// results.
class Stm32Program {
public:
    struct Build {
        std::string mcu = "stm32f103";
        std::string outside{}; ///< Comes before main.
        std::string vectors{}; ///< More of the table's initialisers.
        std::string flags = "-Os";
    };

    Stm32Program(std::string_view body, const Build& build);

    /// With nothing attached, and no start delay.
    McuTrace& run_for(Time duration);
    std::vector<std::uint32_t> results(std::size_t count);
    std::string path(std::string_view ending) const { return scratch.path("program" + std::string(ending)); }

    Scratch scratch;
    FirmwareImage image;
    std::shared_ptr<const Target> target;

private:
    std::optional<McuTrace> trace_;
};

/// A program for the examples' board and driver, whose main starts at line 101. Gives its ELF file.
std::string build_for_board(const Scratch& scratch, std::string_view body, std::string_view outside = "",
                            std::string_view carrier = "lcd_pins.c", std::string_view flags = "-Os");

/// Those of lcd_pins.c.
inline constexpr const char* board_pins = "RS=PA1,E=PA3,D4=PA4,D5=PA5,D6=PA6,D7=PA7";

std::string stm32_example(std::string_view name);
/// As `lcdsim run` reports it.
Report run_weighed(const std::string& path, Assignments options = {});
std::string assumed_by(const Report& report);

} // namespace lcdsim::test
