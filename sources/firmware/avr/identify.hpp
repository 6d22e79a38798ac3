#pragma once

#include "sources/firmware/avr/code_facts.hpp"

#include <string>
#include <vector>

namespace lcdsim {

struct PartGuess {
    const AvrPart* part;
    std::string why;
    bool is_firm; ///< A crash on this part is the firmware's own.
};

/// The parts that an image may be for, the likeliest first, and one of a family. Empty if it fits none.
std::vector<PartGuess> identify_part(const FirmwareImage& image, const CodeFacts& facts);

} // namespace lcdsim
