#pragma once

#include "fonts/encoding.hpp"
#include "sources/source.hpp"

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace lcdsim {

struct Statement;

/// What statements do; docs/scenarios.md has their syntax.
namespace action {

struct Bus {
    bool eight_bit = false;
    std::optional<BackpackChoice> backpack;
};
/// The board that the host's transfers are written for, whatever is fitted.
struct Driver {
    BackpackChoice board;
};
struct I2c {
    std::uint8_t address = 0;
    Codes bytes;
    bool is_read = false;
};
struct Colour {
    RgbLevels levels;
};
struct Init {};
struct Write {
    bool rs;
    Codes bytes;
    std::vector<bool> by_name{}; ///< For `print`: which were written as characters, and not as codes.
};
struct Nibbles {
    Codes values;
};
struct Goto {
    Cell cell;
};
struct Clear {};
struct DefineGlyph {
    int number;
    std::array<std::uint8_t, 8> rows;
};
struct Read {
    enum class What : std::uint8_t { Status, Data, Pins } what;
};
struct SetPins {
    PinMask mask;
    Pins pins;
};
struct Enable {
    PinMask pins;
};
struct StrobeLength {
    Time length;
};
struct Pace {
    enum class Mode : std::uint8_t { Ready, Poll, Fixed } mode = Mode::Ready;
    Time delay;
};
struct Wait {
    Time duration;
};
struct Repeat {
    std::uint64_t count;
    std::vector<Statement> body;
};
struct Fault {
    std::optional<WireFault> fault; ///< None mends the wires.
};
struct Power {
    bool on;
};
struct Set {
    Assignment assignment;
};
struct SetInput {
    std::string pin;
    std::optional<bool> level;
};
struct SetAnalog {
    int channel;
    double volts;
};
struct AttachPart {
    PartSpec part;
};
/// After a press, a turn or a send, the firmware gets this long to act on it.
inline constexpr Time rest_after_use = 100_ms;
struct Press {
    std::string name;
    Time duration = 100_ms;
};
struct Hold {
    std::string name;
    bool is_down;
};
struct Turn {
    static constexpr Time quarter_click = 10_ms;
    std::string name;
    bool is_clockwise = true;
    int clicks = 0;
};
struct SetPot {
    std::string name;
    double share;
};
struct Send {
    /// The bytes wait for a receiver that is off, but the scenario goes on after this long.
    static constexpr Time patience = 1_s;
    std::string bytes;
};
struct Attach {
    std::shared_ptr<const SourcePlan> plan;
};
struct Snapshot {
    std::string path;
};

struct Row {
    int row;
    Codes codes;
};
struct LastRead {
    std::uint8_t value;
};
struct AddressCounter {
    std::uint8_t value;
};
struct Busy {
    bool busy;
};
struct Picture {
    std::string path;
    double tolerance;
};
struct RuleFired {
    const Rule* rule;
};
struct Clean {};
struct Serial {
    std::string bytes;
};
using Claim = std::variant<Row, LastRead, AddressCounter, Busy, Picture, RuleFired, Clean, Serial>;

struct Expect {
    Claim claim;
    std::string text;
    std::optional<Time> within; ///< Set for `wait until`.
};

} // namespace action

struct Statement {
    using Action =
        std::variant<action::Bus, action::Driver, action::I2c, action::Colour, action::Init, action::Write,
                     action::Nibbles, action::Goto, action::Clear, action::DefineGlyph, action::Read,
                     action::SetPins, action::Enable, action::StrobeLength, action::Pace, action::Wait,
                     action::Repeat, action::Power, action::Fault, action::Set, action::SetInput,
                     action::SetAnalog, action::AttachPart, action::Press, action::Hold, action::Turn,
                     action::SetPot, action::Send, action::Attach, action::Snapshot, action::Expect>;
    Action action;
    Origin origin;
};

/// A parsed input. A capture or a firmware image is a script of one statement.
struct Script {
    std::string path;
    std::string text; ///< Of a scenario that is in no file.
    Assignments overrides;
    Setup setup;
    Hardware hardware;
    Origin conditions_origin = Origin::Unknown; ///< The last set-up line that changed the conditions.
    std::vector<Statement> statements;
    Places places;
    std::vector<Note> notes;
    std::vector<std::string> files; ///< All that it was made from, to watch for changes.
    std::vector<std::shared_ptr<const SourcePlan>> plans;
    bool is_scenario = true;
    bool at_fastest = false; ///< Where instruction times are estimates.
    /// See late_start.hpp.
    struct LateStart {
        Time delay;
        Assumption assumption;
        std::optional<Diagnostic> fault; ///< Of the start from power-on, unless its rule is allowed.
    };
    std::optional<LateStart> late_start;

    bool needs_glass = false;
    std::optional<BackpackMap> board; ///< That the last statement speaks to.
};

struct LoadOptions {
    Assignments overrides;
    PlanSource plan_firmware = nullptr;
    Progress progress;
};

/// Reads a scenario, a capture or firmware, going by content. Throws InputError.
Script load_input(const std::string& path, const LoadOptions& options);
Script parse_script(std::string_view text, const std::string& path, const LoadOptions& options);
/// More statements for a script that has already run. `first_line` numbers them within `path`.
std::vector<Statement> parse_more(Script& script, std::string_view text, const std::string& path,
                                  int first_line);

} // namespace lcdsim
