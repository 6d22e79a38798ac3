#include "diagnosis/check.hpp"

namespace lcdsim {
namespace {

struct I2cAddress : Check {
    void on_unanswered(std::uint8_t address, const Sampling& sampling, Site site,
                       Findings& findings) override {
        findings.blame(findings.raise(rule::i2c_address, 0, site, [&] {
            return Wording{
                fmt::format("the host called 0x{:02X} with traffic for a display, and nothing acknowledged",
                            address),
                sampling.simulated
                    ? "let the bench pull SDA low for the ninth clock; or allow i2c-address, to see what a "
                      "backpack there would show"
                    : "scan the bus for the backpack's real address, often 0x27 or 0x3F, and check its "
                      "supply; if only the host's side was recorded, allow i2c-address"};
        }));
    }
};

} // namespace

const Rule rule::i2c_address{
    .name = "i2c-address",
    .level = Level::Error,
    .traits = trait::garbles | trait::whole_module,
    .symptom = "Backlight on, and a top row of blocks, with an I2C backpack",
    .cause = "Traffic for a display was not acknowledged, so no backpack took it.",
    .limit = "A PCF8574 answers at 0x20-0x27 and a PCF8574A at 0x38-0x3F, as its three jumpers choose.",
    .cure = "Scan the bus, and give the driver the 7-bit address that answers.",
    .make_check = make<I2cAddress>,
};

} // namespace lcdsim
