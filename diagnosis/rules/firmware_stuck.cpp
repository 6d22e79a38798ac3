#include "diagnosis/check.hpp"
#include "panel/optics/screen.hpp"

#include <optional>

#include <fmt/format.h>

namespace lcdsim {
namespace {

class FirmwareStuck : public Check {
public:
    FirmwareStuck() : Check(topic::text) {}

    void on_transfer(const StrobeContext& context) override {
        had_text_ = context.strobe.byte != ' ';
        if (had_text_)
            listen(0);
    }

    void conclude(const Conclusion& end) const override {
        if (!end.at_end || !end.ask_host || !end.display.controller().powered() || has_text(end.display))
            return;
        const std::optional<HostWait> wait = end.ask_host();
        using Kind = HostWait::Kind;
        if (!wait || (had_text_ && wait->kind != Kind::Device && wait->kind != Kind::Never))
            return;
        const bool is_set_up = end.display.controller().registers().display;
        const bool was_blamed = end.findings.blamed().has_value();
        const std::size_t index =
            end.findings.raise(rule::firmware_stuck, 0, {end.last.time, wait->origin}, [&] {
                return Wording{fmt::format("nothing is shown after {}: the firmware {}",
                                           format_duration(end.last.time), wait->what),
                               wait->cure};
            });
        // A module that is ready and blank may be just what the firmware wants, until a key is pressed.
        if (wait->kind == Kind::Time ||
            (is_set_up && (wait->kind == Kind::Input || wait->kind == Kind::Ended)))
            end.findings.soften(index);
        if (!was_blamed)
            end.findings.blame(index);
    }

private:
    bool had_text_ = false;
};

} // namespace

const Rule rule::firmware_stuck{
    .name = "firmware-stuck",
    .level = Level::Error,
    .traits = trait::follows_garbage | trait::whole_module | trait::rests_on_mcu,
    .symptom = "A top row of blocks, or a blank screen, that never changes",
    .cause =
        "The run ended with nothing shown, and the firmware waiting for a pin, a flag, serial input or an "
        "I2C "
        "device. It is a warning if the firmware may only need longer, or has set the module up and waits "
        "for a person.",
    .limit = "Only what is attached is on the board. An open input reads its pull-up, or else low.",
    .cure = "Attach the part that it waits for, or give it the input in a scenario.",
    .make_check = make<FirmwareStuck>,
};

} // namespace lcdsim
