#include "diagnosis/rules.hpp"

#include <array>

namespace lcdsim {
namespace {

constexpr Level error = Level::Error;
constexpr Level warning = Level::Warning;

constexpr std::array<RuleInfo, rule_count> rule_table{{
    {Rule::PowerOnWait, "power-on-wait", error, false,
     "Top row of blocks after power-up, but fine after pressing reset",
     "The host wrote while the controller was still in its internal reset, so the initialisation was lost.",
     "Busy after power-on for 30 ms (KS0066U, SED1278), 10 ms (HD44780U) or 40 ms (ST7066U).",
     "Wait 50 ms after power-on before the first write."},
    {Rule::WriteWhileBusy, "write-while-busy", error, false,
     "First character missing, or characters dropped, often on some modules only",
     "A write or a data read came before the previous instruction had finished, and the controller ignored "
     "it.",
     "At 270 kHz Clear and Home take 1.53 ms, data 43 µs and the rest 39 µs (HD44780U, ST7066U: 1.52 ms, 37 "
     "µs, "
     "37 µs). The oscillator may run at 190 kHz, which makes them 42 % longer.",
     "Poll the busy flag, or wait 2.2 ms after Clear and Home and 65 µs after the rest."},
    {Rule::EPulseWidth, "e-pulse-width", error, false,
     "Random characters or nothing, after a move to a faster MCU",
     "E was high too briefly for the controller to be sure to see it.",
     "PWEH is 230 ns at 5 V and 450 ns at 3.3 V (ST7066U: 140 ns; 460 ns, or 480 ns for a read).",
     "Hold E high for 500 ns."},
    {Rule::ECycleTime, "e-cycle-time", error, false, "Garbage in 4-bit mode or while polling, on a fast MCU",
     "Two rising edges of E came too close together, usually those of the two nibbles of a byte.",
     "tcycE is 500 ns at 5 V and 1000 ns at 3.3 V (ST7066U: 1200 ns).",
     "Keep rising edges of E 1.2 µs apart."},
    {Rule::AddressHold, "address-hold", error, false,
     "Characters taken as instructions, or instructions shown as characters",
     "RS or R/W changed as E fell, so either level may have been latched.",
     "tAH is 10 ns at 5 V and 20 ns at 3.3 V (ST7066U: 10 ns).",
     "Lower E in a port write of its own, and change RS and R/W afterwards."},
    {Rule::DataSetup, "data-setup", error, false, "Wrong characters, a few bits off",
     "The data pins changed too shortly before E fell.",
     "tDSW is 80 ns at 5 V and 195 ns at 3.3 V (ST7066U: 40 ns and 80 ns).",
     "Set the data pins before raising E."},
    {Rule::DataHold, "data-hold", error, false, "Wrong characters that change with the length of the wires",
     "The data pins changed as E fell.", "tH is 10 ns.",
     "Lower E in a port write of its own, and change the data afterwards."},
    {Rule::ReadTooEarly, "read-too-early", error, false,
     "Polling hangs or never waits; data read back is wrong",
     "The host sampled DB, or ended the strobe, before the controller's output was valid.",
     "tDDR is up to 120 ns at 5 V (HD44780U: 160 ns; ST7066U: 100 ns) and 360 ns at 3.3 V (ST7066U: 320 ns).",
     "Wait 400 ns after raising E, and sample while E is still high."},
    {Rule::BusContention, "bus-contention", error, false,
     "Reads return what was last written; the display dims or the MCU runs warm",
     "The host drove the data pins while the controller was driving them too.",
     "The controller drives DB while R/W and E are high, and for tDHR (5 ns; ST7066U: 10 ns) after E falls.",
     "Make the data pins inputs (on a PCF8574, write ones) before a read. If you never read, ground R/W."},
    {Rule::FloatingPin, "floating-pin", error, false,
     "Random characters when a wire is touched, or nothing at all",
     "E was left undriven while the host used the bus. Pins that all float together, as in an MCU's reset, "
     "are not reported.",
     "RS, R/W and DB have pull-ups; E has none.", "Make E an output, and keep it low between strobes."},
    {Rule::NibbleSync, "nibble-sync", error, true, "All text turns to garbage and stays so until a reset",
     "In 4-bit mode one strobe too many or too few makes every later byte out of halves of two.",
     "Every 4-bit transfer, reads included, is exactly two strobes with the same RS and R/W.",
     "Send the reset steps 3, 3, 3, 2 as single nibbles, read both halves of the status, and keep noise off "
     "E."},
    {Rule::SupplyRange, "supply-range", error, false, "Dead or erratic module",
     "The supply or the LCD drive is outside the module's ratings.",
     "VDD is 2.7 to 5.5 V on the Ampire modules, and VDD-VO at most 10 V.", "Supply 5 V or 3.3 V."},
    {Rule::AddressSetup, "address-setup", warning, false, "Works on most modules, with rare stray characters",
     "RS or R/W changed as E rose, or while it was high. Many expander drivers do so, and it usually works.",
     "tAS is 40 ns at 5 V and 60 ns at 3.3 V (ST7066U: 0).",
     "Set RS and R/W first, and raise E in a second port write."},
    {Rule::AfterBusyGap, "after-busy-gap", warning, false,
     "A rare lost character although the busy flag is polled", "A write came just after the busy flag fell.",
     "The KS0066U and the Ampire sheets ask for half an oscillator period: 1.85 µs at 270 kHz, 2.63 µs at "
     "190 kHz.",
     "Wait 3 µs after the busy flag falls."},
    {Rule::InitWait, "init-wait", warning, false,
     "Starts on most days, but not after a slow or brief power cycle",
     "The reset by instruction was sent faster than Hitachi's chart allows. Judged on the HD44780U alone.",
     "15 ms from power-on (40 ms below 4.5 V), 4.1 ms after the first reset and 100 µs after the second.",
     "Wait 50 ms, 5 ms and 200 µs."},
    {Rule::InitNotRestartable, "init-not-restartable", warning, false,
     "Fine at power-up, but garbage after a reset or an upload",
     "The initialisation assumes a fresh controller, but a reset of the MCU alone leaves it in 4-bit mode, "
     "perhaps "
     "between two nibbles. Found by `lcdsim check`.",
     "Only Hitachi's sequence recovers from every mode and nibble phase.",
     "Begin with the single nibbles 3, 3, 3, 2, with 5 ms after the first and 200 µs after the others."},
    {Rule::StaleRead, "stale-read", warning, true, "The first byte read back is wrong",
     "A data read returns a byte fetched earlier, and nothing had fetched the addressed one.",
     "Only an address set, a cursor shift in DDRAM or another read loads the data register.",
     "Set the address before reading."},
    {Rule::InvalidAddress, "invalid-address", warning, true,
     "Text lands in different places on different modules", "Set DDRAM named an address that does not exist.",
     "DDRAM is 00-27 and 40-67 in two-line mode, and 00-4F in one-line mode.",
     "Start the second line at 0x40."},
    {Rule::LineMode, "line-mode", warning, true, "Second row or right half blank, and the rest too dark",
     "Function set's N bit does not match the glass, so some commons are idle and the duty is wrong.",
     "Every module with two or four rows needs N=1, as does a 16x1 wired as 8+8. A linear 16x1 needs N=0.",
     "Send Function set 0x28 or 0x38 (a linear 16x1: 0x20 or 0x30)."},
    {Rule::RowOverrun, "row-overrun", warning, true,
     "Right half blank, text cut off, or text continuing two rows down",
     "Text was written past the end of a row and never scrolled into view. The controller knows nothing of "
     "the glass.",
     "A line of DDRAM is 40 characters, whatever the module shows.",
     "Set the address at the start of each row, and at column 8 of an 8+8 module."},
    {Rule::RowOffsets, "row-offsets", warning, true, "Third and fourth rows shifted by four columns",
     "The row addresses are those of another size of module.",
     "Rows start at 00, 40, 10, 50 on a 16x4 and at 00, 40, 14, 54 on a 20x4.",
     "Give the driver the module's real size."},
    {Rule::TextIntoCgram, "text-into-cgram", warning, true,
     "Text missing after a custom character is defined",
     "The address counter was still in CGRAM, so the text overwrote glyphs.",
     "Data goes to CGRAM until Set DDRAM, Clear or Home.", "Set the cursor after defining a glyph."},
    {Rule::UndefinedGlyph, "undefined-glyph", warning, true, "One or two odd characters after each line",
     "A code from 00 to 0F shows a custom glyph that was never defined. CR, LF and NUL are such codes.",
     "CGRAM is undefined at power-on.",
     "Send no line endings or terminators, and write all eight rows of each glyph."},
    {Rule::Utf8Bytes, "utf8-bytes", warning, true,
     "Two or three wrong characters in place of °, µ or an accented letter",
     "UTF-8 was sent as it is, and each byte took a cell.",
     "The ROM has one code for each character, and matches Unicode only in ASCII.",
     "Send the ROM's own code, or define a custom glyph."},
    {Rule::ClearFlicker, "clear-flicker", warning, true, "Pale, flickering text",
     "The screen is cleared and redrawn faster than the liquid crystal can follow.",
     "Five redraws in a row, each less than 200 ms after the last. This limit is lcdsim's, from the sheets' "
     "response times.",
     "Overwrite the cells that change, padding with spaces."},
    {Rule::NeverInitialised, "never-initialised", warning, true, "Top row of blocks, or a blank screen",
     "The controller never received a Function set, or the display was never turned on.",
     "After power-on it is in 8-bit, one-line mode with the display off.",
     "Initialise before writing: the reset steps, Function set, Display on, Clear and Entry mode."},
    {Rule::Wiring, "wiring", warning, false,
     "Top row of blocks or garbage, from a driver that is known to work",
     "The traffic is no initialisation as it arrives, but would be one with the pins in another order.",
     "The pins run RS, R/W, E, DB0 to DB7. A 4-bit bus uses DB4-7, and R/W must be low to write.",
     "Check each wire against the driver's pin list."},
    {Rule::Contrast, "contrast", warning, false, "Nothing visible, faint text, or every cell dark",
     "The LCD drive, VDD-VO, is outside the sheet's range for this temperature.",
     "4.75 to 5.25 V on the AC-162B's STN glass; `lcdsim modules PART` gives each module's range.",
     "Adjust VO. On a 3.3 V supply it must be negative."},
    {Rule::LogicLevel, "logic-level", warning, false, "Unreliable with a 3.3 V MCU on a 5 V module",
     "The host's high level, given with `--logic`, does not suit the module's inputs.",
     "VIH is 0.7 VDD to VDD on the Ampire sheets, and never above VDD + 0.3 V.",
     "Add a level shifter, or run both from one supply."},
    {Rule::TemperatureRange, "temperature-range", warning, false,
     "Sluggish in the cold, or washed out in the heat",
     "The temperature is outside the module's operating range.",
     "0 to 50 °C for normal parts; -20 to 70 °C for those ending in H.", "Use an extended-temperature part."},
}};

constexpr bool is_in_enum_order() {
    for (std::size_t index = 0; index < rule_table.size(); ++index) {
        if (static_cast<std::size_t>(rule_table[index].rule) != index)
            return false;
    }
    return true;
}
static_assert(is_in_enum_order());

} // namespace

std::span<const RuleInfo> rules() {
    return rule_table;
}

const RuleInfo& info(Rule rule) {
    return rule_table[static_cast<std::size_t>(rule)];
}

std::optional<Rule> find_rule(std::string_view name) {
    for (const RuleInfo& entry : rule_table) {
        if (entry.name == name)
            return entry.rule;
    }
    return std::nullopt;
}

std::vector<std::string_view> rule_names() {
    std::vector<std::string_view> names;
    names.reserve(rule_table.size());
    for (const RuleInfo& entry : rule_table)
        names.push_back(entry.name);
    return names;
}

std::string_view level_name(Level level) {
    return level == Level::Error ? "error" : "warning";
}

} // namespace lcdsim
