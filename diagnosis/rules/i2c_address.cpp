#include "diagnosis/check.hpp"
#include "diagnosis/traffic/board_fit.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

namespace lcdsim {
namespace {

/// More addresses than this are a scan of the bus.
constexpr std::size_t most_devices = 6;

/// How the address that was called may have come from the right one.
std::string_view slip_between(std::uint8_t called, std::uint8_t own) {
    if (called == (own << 1 & 0x7F))
        return "; that is its address shifted left for the R/W bit, which this driver does by itself";
    return called == own >> 1 ? "; this driver wants the address already shifted left for the R/W bit" : "";
}

bool may_be_a_display(const Callee& callee, const Backpack& backpack, const I2cLog& log) {
    const bool is_a_scan = log.callees().size() > most_devices;
    const std::uint64_t rounds =
        std::min_element(log.callees().begin(), log.callees().end(), [](const Callee& a, const Callee& b) {
            return a.calls < b.calls;
        })->calls;
    return callee.answered == 0 && (!is_a_scan || callee.calls > rounds + 2) &&
           (backpack_maps()[0].accepts(callee.address) ||
            !slip_between(callee.address, backpack.address()).empty());
}

class I2cAddress : public Check {
public:
    void on_unanswered(std::uint8_t address, const Sampling& sampling, Site site,
                       Findings& findings) override {
        unanswered_ = findings.raise(rule::i2c_address, 0, site, [&] {
            return Wording{
                fmt::format("the host called 0x{:02X} with traffic for a display, and nothing acknowledged",
                            address),
                sampling.simulated
                    ? "let the bench pull SDA low for the ninth clock; or allow i2c-address, to see what a "
                      "backpack there would show"
                    : "scan the bus for the backpack's real address, often 0x27 or 0x3F, and check its "
                      "supply; if only the host's side was recorded, allow i2c-address"};
        });
        findings.blame(unanswered_);
    }

    void conclude(const Conclusion& end) const override {
        if (end.backpack == nullptr || !end.at_end)
            return;
        if (unanswered_)
            return name_those_present(end.i2c, end.findings[*unanswered_]);
        // A scan may write a byte to each address.
        if (const Callee* const own = end.i2c.find(end.backpack->address());
            own != nullptr && own->written > 4)
            return look_for_unset_address(end, *own);
        for (const Callee& callee : end.i2c.callees()) {
            if (end.backpack->answers_at(callee.address))
                continue;
            std::optional<BoardFit> fit = fit_board(callee, callee.answered == 0);
            if (fit && !fit->is_convincing())
                fit.reset();
            if (!fit && !may_be_a_display(callee, *end.backpack, end.i2c))
                continue;
            const std::size_t cause = end.findings.raise(
                rule::i2c_address, 1, callee.first, [&] { return word_miss(callee, fit, *end.backpack); });
            end.findings.explain(cause, {long_ago});
            return end.findings.blame(cause);
        }
    }

private:
    /// A driver whose address is still zero initialises nothing, and may get the right one in time for its
    /// text.
    static void look_for_unset_address(const Conclusion& end, const Callee& own) {
        constexpr std::uint64_t fewest_calls = 3;
        const Callee* const zero = end.i2c.find(0);
        const Registers& registers = end.display.controller().registers();
        if (zero == nullptr || zero->calls < fewest_calls || zero->first.time > own.first.time ||
            registers.two_lines || !registers.eight_bit)
            return;
        const std::size_t cause = end.findings.raise(rule::i2c_address, 1, zero->first, [&] {
            return Wording{fmt::format("the host called 0x00 before it used the backpack's 0x{:02X}, and the "
                                       "module was never initialised",
                                       own.address),
                           "give the driver its address before the initialisation"};
        });
        end.findings.explain(cause, {long_ago});
        end.findings.blame(cause);
    }

    static void name_those_present(const I2cLog& log, Finding& finding) {
        std::vector<std::string> present;
        for (const Callee& callee : log.callees()) {
            if (callee.answered == callee.calls && present.size() < most_devices)
                present.push_back(fmt::format("0x{:02X}", callee.address));
        }
        if (!present.empty())
            finding.wording.message += "; there are answers from " + join(present, ", ");
    }

    static Wording word_miss(const Callee& callee, const std::optional<BoardFit>& fit,
                             const Backpack& backpack) {
        const bool is_built_in = backpack.map().expander == Expander::None;
        const std::string there = fmt::format(
            "the {} is at 0x{:02X}", is_built_in ? backpack.map().name : "backpack", backpack.address());
        if (fit && callee.answered > 0)
            return {fmt::format("the display's traffic goes to 0x{:02X}, where something answers, but lcdsim "
                                "was told that {}",
                                callee.address, there),
                    "give " + fit->option(callee.address)};
        const bool is_other_board = fit && fit->map.expander != backpack.map().expander;
        return {fmt::format("the host called 0x{:02X}, and nothing acknowledged; {}{}", callee.address, there,
                            slip_between(callee.address, backpack.address())),
                is_other_board
                    ? fmt::format(
                          "the traffic is for another board too, {}: use a driver for the {}, at 0x{:02X}",
                          fit->describe(), backpack.map().name, backpack.address())
                    : fmt::format("give the driver the address 0x{:02X}",
                                  backpack.address() << (callee.address == backpack.address() >> 1 ? 1 : 0))};
    }

    std::optional<std::size_t> unanswered_;
};

} // namespace

const Rule rule::i2c_address{
    .name = "i2c-address",
    .level = Level::Error,
    .traits = trait::garbles | trait::whole_module,
    .symptom = "Backlight on, and a top row of blocks, with an I2C backpack",
    .cause = "Traffic for a display was not acknowledged, or went to another address than the backpack's.",
    .limit = "A PCF8574 or an MCP answers at 0x20-0x27 and a PCF8574A at 0x38-0x3F, as its three jumpers "
             "choose. An AiP31068 or "
             "ST7032 is at 0x3E.",
    .cure = "Scan the bus, and give the driver the 7-bit address that answers.",
    .make_check = make<I2cAddress>,
};

} // namespace lcdsim
