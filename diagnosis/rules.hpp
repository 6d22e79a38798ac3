#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace lcdsim {

enum class Level : std::uint8_t { Warning, Error };

enum class Rule : std::uint8_t {
    PowerOnWait,
    WriteWhileBusy,
    EPulseWidth,
    ECycleTime,
    AddressHold,
    DataSetup,
    DataHold,
    ReadTooEarly,
    BusContention,
    FloatingPin,
    NibbleSync,
    SupplyRange,
    AddressSetup,
    AfterBusyGap,
    InitWait,
    InitNotRestartable,
    StaleRead,
    InvalidAddress,
    LineMode,
    RowOverrun,
    RowOffsets,
    TextIntoCgram,
    UndefinedGlyph,
    Utf8Bytes,
    ClearFlicker,
    NeverInitialised,
    Wiring,
    Contrast,
    LogicLevel,
    TemperatureRange,
};
inline constexpr std::size_t rule_count = 30;

/// The one text behind `lcdsim explain`, the manual's page of rules and the app's tooltips.
struct RuleInfo {
    Rule rule;
    std::string_view name;
    Level level;
    bool follows_garbage; ///< Lost or mispaired bytes can set it off, so it folds under their cause.
    std::string_view symptom;
    std::string_view cause;
    std::string_view limit;
    std::string_view cure;
};

std::span<const RuleInfo> rules();
const RuleInfo& info(Rule rule);
std::optional<Rule> find_rule(std::string_view name);
std::vector<std::string_view> rule_names();
std::string_view level_name(Level level);

} // namespace lcdsim
