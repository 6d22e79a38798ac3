#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct StaleRead : Check {
    StaleRead() : Check(topic::instruction_or_read) {}

    void on_transfer(const StrobeContext& context) override {
        const Strobe& strobe = context.strobe;
        if (!strobe.stale)
            return;
        context.findings.raise(rule::stale_read, 0, context.site, [&] {
            return Wording{fmt::format("the read at 0x{:02X} returned 0x{:02X}, which was left in the data "
                                       "register: nothing had fetched that address",
                                       strobe.address, strobe.byte),
                           "set the address just before the first read"};
        });
    }
};

} // namespace

const Rule rule::stale_read{
    .name = "stale-read",
    .level = Level::Warning,
    .traits = trait::follows_garbage,
    .symptom = "The first byte read back is wrong",
    .cause = "A data read returns a byte fetched earlier, and nothing had fetched the addressed one.",
    .limit = "Only an address set, a cursor shift in DDRAM or another read loads the data register.",
    .cure = "Set the address before reading.",
    .make_check = make<StaleRead>,
};

} // namespace lcdsim
