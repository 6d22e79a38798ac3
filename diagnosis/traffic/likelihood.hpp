// What drivers usually send. The frequencies are estimates. Evidence is in bits: log2 of how much likelier
// something is from a driver than by chance.
#pragma once

#include "core/instruction.hpp"
#include "diagnosis/traffic/traffic.hpp"

namespace lcdsim {

/// `before` is the byte sent before it, if that was an instruction too; WriteData after text, and PowerOn at
/// the start.
/// `last_address` is the code of the last Set CGRAM.
double instruction_evidence(Width width, Op before, int last_address, std::uint8_t code);
/// `before` is -1 at the start of a text.
double character_evidence(int before, std::uint8_t code);
double glyph_row_evidence(std::uint8_t row);
/// For a 4-bit strobe that has no partner: only the reset steps are sent so.
double lone_nibble_evidence(unsigned nibble);

/// RS is low through the opening, and then mostly high with an instruction or two between texts.
double register_select_evidence(std::span<const SentByte> bytes);

/// The evidence of a byte of which only the top `known` data pins have been placed; the others are 0 in the
/// index.
const std::array<float, 256>& partial_evidence(Width width, int known, SentByte byte);

/// What a pin with `ones` ones among `count` levels tells without being an LCD's: nearly a bit a level if it
/// never moves, and nothing if it is even.
double idle_evidence(int ones, int count);

} // namespace lcdsim
