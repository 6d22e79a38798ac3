#pragma once

#include "core/controller.hpp"
#include "diagnosis/traffic/traffic.hpp"

#include <functional>

namespace lcdsim {

/// What the real controller made of some traffic.
struct Trial {
    Registers registers;
    int writes = 0;
    int lost = 0;
    int characters = 0;   ///< Written to DDRAM.
    int mispaired = 0;    ///< Bytes inside which RS or R/W changed.
    int true_answers = 0; ///< Status reads in which the bus showed the address counter, after it had moved.
    bool was_set_up = false;       ///< At some time the display was on, in the width that the host uses.
    std::uint64_t text_digest = 0; ///< Differs if anything else was ever on the screen.
};

struct TrialOptions {
    Start start = Start::Cold;
    Width width = Width::Four; ///< That the host uses.
    bool timed = true;         ///< Otherwise no write is lost.
    std::function<void(const Controller&)> on_transfer{};
};

/// Plays the strobes to a typical HD44780U, the chip that asks least of a host.
Trial try_on_controller(std::span<const Latch> latches, const TrialOptions& options);

} // namespace lcdsim
