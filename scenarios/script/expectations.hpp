#pragma once

#include "panel/renderer/framing.hpp"
#include "scenarios/script/host.hpp"

#include <optional>
#include <string>

namespace lcdsim {

/// Judges claims against a bench as it stands.
struct ClaimJudge {
    Bench& bench;
    const Host& host;
    const Script& script;
    const PictureOptions& picture;
    bool may_write_files;
    const Board* board; ///< Null unless firmware is running.

    /// Each returns what is wrong, or nothing if the claim holds.
    using Failure = std::optional<std::string>;
    Failure operator()(const action::Row& claim) const;
    Failure operator()(const action::LastRead& claim) const;
    Failure operator()(const action::AddressCounter& claim) const;
    Failure operator()(const action::Busy& claim) const;
    Failure operator()(const action::Picture& claim) const;
    Failure operator()(const action::RuleFired& claim) const;
    Failure operator()(const action::Clean& claim) const;
    Failure operator()(const action::Serial& claim) const;
};

} // namespace lcdsim
