#include "sources/firmware/stm32/peripherals/plain_block.hpp"

#include "support/text.hpp"

#include <string_view>

namespace lcdsim::stm32 {

PlainBlock::PlainBlock(const Silicon& silicon, const Block& its_block)
    : Peripheral(silicon, its_block), is_can_(block.name.starts_with("CAN")) {
    for (const std::string_view constant : split_words(silicon.family.constants)) {
        if (constant.starts_with(block.name + "+"))
            constants_[from_hex(constant.substr(block.name.size() + 1))] =
                from_hex(constant.substr(constant.find('=') + 1));
    }
    if (is_can_)
        constants_ = {
            {0x08, 0x1C00'0000}, {0x0C, 0}, {0x10, 0}}; // Three empty mailboxes, and nothing received.
}

void PlainBlock::reset() {
    Peripheral::reset();
    // The L4's and G4's caches are on from the start.
    if (block.name == "FLASH" && silicon_.family.clocks->pll == ClockTree::Pll::L4)
        at(0) = bit(9) | bit(10);
}

std::uint32_t PlainBlock::read(std::uint32_t offset) {
    if (const auto constant = constants_.find(offset); constant != constants_.end())
        return constant->second;

    // An F0's, F1's and F3's prefetch buffer says that it is on.
    if (offset == 0 && block.name == "FLASH" && silicon_.family.clocks->configuration == 4)
        return (at(0) & ~bit(5)) | (at(0) & bit(4)) << 1;
    // An OTG core is a host when it is told to be.
    if (offset == 0x14 && block.name.starts_with("USB") && constants_.contains(0x10))
        return field(0x0C, 29, 1);
    // A CAN enters and leaves initialisation and sleep at once.
    if (is_can_ && offset == 0x04)
        return has(0, bit(0)) ? bit(0) : at(0) & bit(1);
    return at(offset);
}

} // namespace lcdsim::stm32
