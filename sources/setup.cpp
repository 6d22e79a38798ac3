#include "sources/setup.hpp"

#include "panel/modules/catalogue.hpp"
#include "sources/fault_option.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/quantity.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <ctime>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace lcdsim {
namespace {

constexpr std::array<std::string_view, 4> start_names{"cold", "8bit", "4bit", "half-byte"};

void set_chip(Setup& setup, std::string_view value) {
    setup.chip = find_chip(lower_case(value));
    if (setup.chip == nullptr)
        refuse("unknown chip {}; {}", in_quotes(value), suggest(value, names_of(all_chips())));
}

void set_rom(Setup& setup, std::string_view value) {
    setup.rom = find_rom(lower_case(value));
    if (setup.rom == nullptr)
        refuse("unknown ROM {}; {}", in_quotes(value), suggest(value, rom_names()));
}

void set_backlight(Setup& setup, std::string_view value) {
    const std::string word = lower_case(value);
    if (word == "on" || word == "off") {
        setup.conditions.backlight = word == "on" ? 1 : 0;
    } else if (word.ends_with('%')) {
        setup.conditions.backlight = parse_plain(value, "%", 0, 100) / 100;
    } else {
        refuse("{} is not on, off or a percentage like 40%", in_quotes(value));
    }
}

void set_ambient(Setup& setup, std::string_view value) {
    struct Light {
        std::string_view name;
        double lux;
    };
    constexpr std::array<Light, 5> lights{
        {{"dark", 0}, {"dim", 10}, {"room", 100}, {"office", 500}, {"daylight", 10'000}}};
    const auto* found = std::find_if(lights.begin(), lights.end(),
                                     [&](const Light& light) { return light.name == lower_case(value); });
    if (found == lights.end() && (value.empty() || is_letter(value[0]))) {
        refuse("unknown light {}; {} (or give lux, like 300lx)", in_quotes(value),
               suggest(value, names_of(lights)));
    }
    setup.conditions.ambient_lux = found != lights.end() ? found->lux : parse_plain(value, "lx", 0, 100'000);
}

void set_angle(Setup& setup, std::string_view value) {
    const Words parts = split(value, ',');
    if (parts.size() > 2)
        refuse("{} is not DOWN or DOWN,RIGHT in degrees", in_quotes(value));
    setup.conditions.angle = {parts.size() == 2 ? parse_plain(parts[1], "deg", -85, 85) : 0,
                              parse_plain(parts[0], "deg", -85, 85)};
}

void set_start(Setup& setup, std::string_view value) {
    const auto* found = std::find(start_names.begin(), start_names.end(), lower_case(value));
    if (found == start_names.end())
        refuse("unknown start {}; {}", in_quotes(value),
               suggest(value, {start_names.begin(), start_names.end()}));
    setup.start = static_cast<Start>(found - start_names.begin());
}

void set_time_unit(Setup& setup, std::string_view value) {
    const Words units{"ps", "ns", "us", "ms", "s"};
    const std::string unit = lower_case(value.starts_with('1') ? trim(value.substr(1)) : value);
    const auto found = std::find(units.begin(), units.end(), unit == "µs" ? "us" : unit);
    if (found == units.end())
        refuse("{} is not a unit of time; the choices are {}", in_quotes(value), join(units, ", "));
    setup.time_unit = std::pow(1000.0, static_cast<double>(found - units.begin() - 1));
}

void set_levels(Setup& setup, std::string_view value, std::optional<Level> level) {
    const std::string names = join(split(lower_case(value), ','), " ");
    if (trim(names).empty())
        refuse("name a rule; `lcdsim explain` lists them");
    for (const std::string_view name : split_words(names)) {
        if (name != "warnings" && find_rule(name) == nullptr)
            refuse("unknown rule {}; {}", in_quotes(name), suggest(name, rule_names()));
        name == "warnings" ? setup.levels.set_warnings(level) : setup.levels.set(*find_rule(name), level);
    }
}

/// A scenario applies the command line's options again after each of its own, so a repeat adds nothing.
void attach_part(Setup& setup, std::string_view value) {
    const PartSpec part = parse_part(value);
    if (std::none_of(setup.parts.begin(), setup.parts.end(),
                     [&](const PartSpec& other) { return other.text == part.text; }))
        setup.parts.push_back(part);
}

void add_fault(Setup& setup, std::string_view value) {
    if (const std::optional<WireFault> fault = parse_fault(value)) {
        setup.faults.add(*fault);
    } else {
        setup.faults = {};
    }
}

void set_call_time(Setup& setup, std::string_view value) {
    setup.call_time = parse_duration(value);
    if (setup.call_time < 1_ns || setup.call_time > 1_s)
        refuse("{} is not from 1ns to 1s", in_quotes(value));
}

void set_date(Setup& setup, std::string_view value) {
    constexpr std::int64_t start_of_2000 = 946'684'800;
    setup.date = lower_case(value) == "now" ? std::time(nullptr) : start_of_2000 + parse_date(value);
}

using Value = std::string_view;
using Takes = Setting::Form::Takes;

constexpr std::array<Setting, 33> table{{
    {"module",
     "PART",
     "Set-up",
     "A part number, a family, a size such as 20x4, or a .toml file (default: AC-162BYILY, or the size that "
     "a capture or firmware addresses)",
     [](Setup& s, Value v) { s.module = std::make_shared<Module>(load_module(v)); },
     {"Module", "", Takes::File}},
    {"chip",
     "NAME",
     "Set-up",
     "ks0066u, sed1278, hd44780u or st7066u; aip31068 or st7032, which speak I2C (default: the module's)",
     set_chip,
     {"Chip", "", Takes::Listed}},
    {"rom",
     "NAME",
     "Set-up",
     "ks0066_f00, hd44780u_a00, hd44780u_a02, english_cyrillic, english_european or st7032_0d",
     set_rom,
     {"Font ROM", "", Takes::Listed}},
    {"fosc",
     "FREQ",
     "Set-up",
     "The controller's oscillator (default: 270kHz; an ST7032's, 540kHz)",
     [](Setup& s, Value v) { s.fosc = parse_hertz(v, 1000, 100'000'000); },
     {"Oscillator", "140kHz|190kHz|270kHz|350kHz"}},
    {"vdd",
     "VOLTS",
     "Set-up",
     "The supply (default: 5V)",
     [](Setup& s, Value v) {
         s.conditions.vdd = parse_volts(v);
         s.has_vdd = true;
     },
     {"Supply", "5V|3.3V"}},
    {"vo",
     "VOLTS",
     "Set-up",
     "The contrast pin, or 'typical' for the sheet's drive (the default)",
     [](Setup& s, Value v) {
         s.conditions.vo = lower_case(v) == "typical" ? std::nullopt : std::optional{parse_volts(v)};
     },
     {"Contrast pin", "typical|0V|0.5V|1V|-1.7V"}},
    {"logic",
     "VOLTS",
     "Set-up",
     "The host's high level (default: VDD)",
     [](Setup& s, Value v) {
         s.conditions.logic = lower_case(v) == "vdd" ? std::nullopt : std::optional{parse_volts(v)};
     },
     {"Logic high", "vdd|5V|3.3V"}},
    {"temperature",
     "TEMP",
     "Set-up",
     "Like -20C (default: 25C)",
     [](Setup& s, Value v) { s.conditions.celsius = parse_celsius(v); },
     {"Temperature", "-20C|0C|25C|50C|70C"}},
    {"backlight",
     "LEVEL",
     "Set-up",
     "on (the default), off, or a percentage",
     set_backlight,
     {"Backlight", "on|50%|off"}},
    {"ambient",
     "LIGHT",
     "Set-up",
     "dark, dim, room (the default), office, daylight, or lux like 300lx",
     set_ambient,
     {"Room light", "dark|dim|room|office|daylight"}},
    {"angle",
     "DOWN[,RIGHT]",
     "Set-up",
     "Degrees that the eye is below the normal, and to its right",
     set_angle,
     {"View angle", "0|20|-20|0,30"}},
    {"pins",
     "MAP",
     "Wiring",
     "RS=PB4,E=PB3,D4=PD5,... (DB=name for a vector; default: found from names and traffic)",
     [](Setup& s, Value v) { s.pins = v; },
     {"Pins"}},
    {"backpack",
     "NAME[@ADDR]",
     "Wiring",
     "pcf8574, pcf8574a, pcf8574-lcm1602, pcf8574-mjkdz, pcf8574-lcdxio, mcp23008, mcp23017 or 74hc595; or a "
     "map, like pcf8574:RS=4,RW=5,E=7,D4=0,D5=1,D6=2,D7=3",
     [](Setup& s, Value v) { s.backpack = parse_backpack(v); },
     {"Backpack"}},
    {"fault",
     "\"FAULT\"",
     "Wiring",
     "Breaks a wire: swap D6 D7, bridge D6 D7, open RS, stuck D7 high, or none",
     add_fault,
     {"Broken wires", "swap D6 D7|swap RS E|bridge D6 D7|open RS|open D7|stuck D7 high|stuck RW high",
      Takes::Any, true}},
    {"i2c-rate",
     "FREQ",
     "Wiring",
     "SCL of a scenario or a program (default: 100kHz, or what machine.I2C is given)",
     [](Setup& s, Value v) { s.i2c_rate = parse_hertz(v, 1000, 3'400'000); },
     {"I2C rate", "100kHz|400kHz|1MHz"}},
    {"start",
     "STATE",
     "Wiring",
     "How a capture finds the chip: cold, 8bit, 4bit or half-byte (default: inferred)",
     set_start,
     {"Found as", "cold|8bit|4bit|half-byte", Takes::Listed}},
    {"power-on",
     "TIME",
     "Wiring",
     "When a capture's module was powered (default: long before)",
     [](Setup& s, Value v) { s.power_on = parse_instant(v); },
     {"Power-on", "0s|-50ms|-1s"}},
    {"resolution",
     "TIME",
     "Wiring",
     "A capture's sample period (default: the file's)",
     [](Setup& s, Value v) { s.resolution = parse_duration(v); },
     {"Sample period", "10ns|100ns|1us|10us"}},
    {"time-unit",
     "UNIT",
     "Wiring",
     "What a capture's times count: s, ms, us, ns or ps (default: the file's, or inferred)",
     set_time_unit,
     {"Time unit", "s|ms|us|ns|ps", Takes::Listed}},
    {"mcu",
     "NAME",
     "Firmware",
     "Like atmega328p or stm32f103 (default: what the image says or shows)",
     [](Setup& s, Value v) { s.mcu = lower_case(v); },
     {"MCU"}},
    {"clock",
     "FREQ",
     "Firmware",
     "An AVR's clock at reset, or an STM32's crystal (default: what the image shows, or 16MHz and 8MHz)",
     [](Setup& s, Value v) { s.clock = parse_hertz(v, 1000, 100'000'000); },
     {"Clock", "1MHz|4MHz|8MHz|11.0592MHz|12MHz|16MHz|20MHz|25MHz"}},
    {"board",
     "NAME",
     "Firmware",
     "uno, nano, mega or leonardo: sets the MCU and clock, and allows Arduino pin numbers",
     [](Setup& s, Value v) { s.board = lower_case(v); },
     {"Board", "uno|nano|mega|leonardo", Takes::Listed}},
    {"start-delay",
     "TIME",
     "Firmware",
     "From power-on to the first instruction (default: 65ms on an AVR, 4.5ms on an STM32)",
     [](Setup& s, Value v) { s.start_delay = parse_duration(v); },
     {"Start delay", "0s|4500us|50ms|65ms"}},
    {"eeprom",
     "FILE",
     "Firmware",
     "An AVR's EEPROM, as Intel HEX or bytes, or 'none' (default: the ELF file's, or an .eep beside it)",
     [](Setup& s, Value v) { s.eeprom = v; },
     {"EEPROM", "none", Takes::File}},
    {"attach",
     "\"PART ...\"",
     "Firmware",
     "A part on the board: button, encoder, pot, keypad, keypad-shield, ds1307, ds3231, 24c32 or i2c@ADDR",
     attach_part,
     {"Parts", "keypad-shield|ds1307|ds3231|24c32|none", Takes::Any, true}},
    {"libraries",
     "DIR",
     "Firmware",
     "A folder of libraries for a sketch, beside those of the sketchbook",
     [](Setup& s, Value v) { s.libraries.emplace_back(v); },
     {"Libraries", "", Takes::Folder, true}},
    {"call-time",
     "TIME",
     "Program",
     "What each of a program's calls to a pin or the I2C bus takes (default: 5us)",
     set_call_time,
     {"Call time", "100ns|1us|5us|20us"}},
    {"date",
     "DATE",
     "Program",
     "What its clock says at the start, in UTC, or 'now' (default: 2024-06-01T12:00:00)",
     set_date,
     {"Date", "now|2024-12-31T23:59:55"}},
    {"until",
     "TIME",
     "Run",
     "End the run at this simulated time",
     [](Setup& s, Value v) { s.until = parse_duration(v); },
     {"End at", "100ms|1s|5s|30s|1min"}},
    {"ignore-timing",
     "",
     "Run",
     "Judge no timing and lose no write, for scaled-down test benches",
     [](Setup& s, Value v) { s.ignore_timing = is_switched_on(v); },
     {"Ignore timing", "on", Takes::Listed}},
    {"allow",
     "RULE",
     "Run",
     "Silence a rule, or all 'warnings'",
     [](Setup& s, Value v) { set_levels(s, v, std::nullopt); },
     {"Allow", "warnings", Takes::Listed, true}},
    {"deny",
     "RULE",
     "Run",
     "Make a rule, or all 'warnings', an error",
     [](Setup& s, Value v) { set_levels(s, v, Level::Error); },
     {"Deny", "warnings", Takes::Listed, true}},
    {"max-work",
     "STEPS",
     "Run",
     "Raise the limit on work (default: 1000000000 steps)",
     [](Setup& s, Value v) { s.max_work = parse_integer(v, std::uint64_t{1} << 56); },
     {"Work limit", "10000000000|100000000000"}},
}};

} // namespace

std::span<const Setting> settings() {
    return table;
}

const Setting* find_setting(std::string_view name) {
    const auto* found = std::find_if(table.begin(), table.end(),
                                     [&](const Setting& setting) { return setting.name == name; });
    return found == table.end() ? nullptr : found;
}

const Words& condition_names() {
    static const Words names{"vo", "vdd", "logic", "temperature", "backlight", "ambient", "angle"};
    return names;
}

bool is_condition(std::string_view name) {
    return std::count(condition_names().begin(), condition_names().end(), name) > 0;
}

Conditions with_setting(const Conditions& conditions, const Assignment& assignment) {
    const auto& [name, value] = assignment;
    Setup setup;
    setup.conditions = conditions;
    if (is_condition(name)) {
        setup.set(name, value);
    } else if (name != "power") {
        refuse("{} cannot change during a run; the choices are power, {}", in_quotes(name),
               join(condition_names(), ", "));
    } else if (value == "on" || value == "off") {
        setup.conditions.powered = value == "on";
    } else {
        refuse("the power is on or off, not {}", in_quotes(value));
    }
    return setup.conditions;
}

Assignments spell_conditions(const Conditions& conditions) {
    const auto number = [](double value) { return fmt::format("{:g}", std::round(value * 1e4) / 1e4); };
    return {{"vdd", number(conditions.vdd) + "V"},
            {"vo", conditions.vo ? number(*conditions.vo) + "V" : "typical"},
            {"logic", conditions.logic ? number(*conditions.logic) + "V" : "vdd"},
            {"temperature", number(conditions.celsius) + "C"},
            {"backlight", number(conditions.backlight * 100) + "%"},
            {"ambient", number(conditions.ambient_lux) + "lx"},
            {"angle", number(conditions.angle.y) + "," + number(conditions.angle.x)}};
}

std::string_view start_name(Start start) {
    return start_names[static_cast<std::size_t>(start)];
}

Setup::Setup() : max_work(limits::default_work) {}

void Setup::set(std::string_view name, std::string_view value) {
    const Setting* setting = find_setting(name);
    if (setting == nullptr)
        refuse("unknown setting {}; {}", in_quotes(name), suggest(name, names_of(table)));
    setting->apply(*this, trim(value));
}

void Setup::set_all(const Assignments& assignments) {
    for (const Assignment& assignment : assignments) {
        // The catalogue's messages already name the module or its file.
        if (assignment.name == "module") {
            set(assignment.name, assignment.value);
        } else {
            at_place("--" + assignment.name, [&] { set(assignment.name, assignment.value); });
        }
    }
}

Hardware Setup::hardware() const {
    const auto chosen = module ? module : std::make_shared<Module>(load_module(default_module));
    const Chip* const fitted = chip != nullptr ? chip : chosen->chip;
    if (fitted->speaks_i2c && chosen->layout.units() > 1)
        refuse("the {} has two controllers, and two of the {} cannot share a bus", chosen->name,
               fitted->name);
    return {chosen, fitted,
            rom != nullptr                                   ? rom
            : fitted != chosen->chip && !fitted->rom.empty() ? find_rom(fitted->rom)
                                                             : chosen->rom,
            fosc.value_or(fitted->oscillator.typical)};
}

std::optional<BackpackChoice> Setup::serial_board() const {
    const Chip* const fitted = chip != nullptr || !module ? chip : module->chip;
    if (fitted == nullptr || !fitted->speaks_i2c)
        return backpack;
    if (backpack)
        refuse("the {} speaks I2C itself, and takes no backpack", fitted->name);
    const BackpackMap& own = *find_own_interface(fitted->name);
    return BackpackChoice{own, own.default_address};
}

} // namespace lcdsim
