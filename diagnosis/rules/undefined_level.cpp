#include "diagnosis/check.hpp"
#include "support/text.hpp"

namespace lcdsim {
namespace {

class UndefinedLevel : public Check {
public:
    explicit UndefinedLevel(const CheckStart& found) : function_was_set_(found.start != Start::Cold) {}

    void on_unknown(PinMask pins, const DriverContext& context) override {
        // Every register of a simulation is x until its reset, E's too.
        const bool enable_goes_unknown =
            (pins & ~unknown_ & context.controller.enable()) != 0 && context.meter.rose_at() > long_ago;
        unknown_ = pins;
        listen(topic::instruction_strobe | (pins != 0 ? topic::strobe : 0));
        if (!enable_goes_unknown)
            return;
        context.findings.raise(rule::undefined_level, OnEnable, context.site, [] {
            return Wording{"E became undefined: on a board it may strobe at any time",
                           "drive E from one process, and give it a value in every state"};
        });
    }

    void on_strobe(const StrobeContext& context) override {
        const Strobe& strobe = context.strobe;
        // The reset steps of a 4-bit host leave DB3-0 to chance.
        const bool low_pins_count = !strobe.four_bit && (strobe.rs || strobe.bus >> 5 != 1);
        const unsigned latched = unknown_ & (pin::address | (strobe.read && (unknown_ & pin::rw) == 0 ? 0
                                                             : low_pins_count ? pin::db
                                                                              : pin::db_high));
        function_was_set_ |= latched == 0 && context.executed(Op::FunctionSet);
        if (latched == 0)
            return;
        const std::size_t finding = context.findings.raise(
            rule::undefined_level, function_was_set_ ? InTraffic : BeforeInitialisation, context.site, [&] {
                return Wording{fmt::format("{} had no defined level as E fell; lcdsim latched ones, and a "
                                           "board may latch anything",
                                           names_of(latched)),
                               "give every register behind these pins a reset value, and keep indices inside "
                               "their tables"};
            });
        context.findings.blame(finding);
    }

    void on_initialised(const Initialisation::Outcome& outcome, Findings& findings) const override {
        for (const std::size_t index : findings.since(rule::undefined_level, long_ago)) {
            if (findings[index].variant == BeforeInitialisation && outcome.works())
                findings.weigh(index, false);
        }
    }

private:
    enum Kind : std::uint8_t { InTraffic, BeforeInitialisation, OnEnable };

    static std::string names_of(unsigned pins) {
        Words names;
        for (const unsigned whole : {unsigned{pin::db}, unsigned{pin::db_high}}) {
            if ((pins & whole) != whole)
                continue;
            names.emplace_back(whole == pin::db ? "DB7-0" : "DB7-4");
            pins &= ~whole;
        }
        for (std::size_t bit = 0; bit < pin::names.size(); ++bit) {
            if ((pins >> bit & 1) != 0)
                names.push_back(pin::names[bit]);
        }
        return join(names, ", ");
    }

    PinMask unknown_ = 0;
    bool function_was_set_;
};

} // namespace

const Rule rule::undefined_level{
    .name = "undefined-level",
    .level = Level::Error,
    .traits = trait::garbles | trait::rests_on_pins,
    .symptom = "Solid blocks in a simulation, and random characters on the board",
    .cause = "A simulation's x, U, W or - was on a pin as the controller latched it. Before an "
             "initialisation that then succeeds, this is only a warning.",
    .limit = "RS, R/W and the data pins in use must be 0 or 1 as E falls.",
    .cure = "Reset every register that reaches a pin, and keep indices inside their tables.",
    .make_check = make<UndefinedLevel>,
};

} // namespace lcdsim
