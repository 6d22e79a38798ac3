#include "diagnosis/check.hpp"

#include <utility>

namespace lcdsim {
namespace {

class BusContention : public Check {
public:
    BusContention() : Check(topic::drivers) {}

    void on_drivers(const DriverContext& context) override {
        const BusMeter& meter = context.meter;
        if (meter.is_overlooking() || (context.after.driven & meter.data_pins()) == 0 ||
            !context.controller.is_read_open() ||
            std::exchange(contended_strobe_, meter.rose_at()) == meter.rose_at())
            return;
        context.findings.raise(rule::bus_contention, 0, context.site, [&] {
            const bool open_rw = (context.after.driven & pin::rw) == 0;
            return Wording{
                fmt::format("the host drove DB during a read, against the chip's own output{}",
                            open_rw ? "; R/W is open, and its pull-up makes every strobe a read" : ""),
                open_rw ? "drive R/W, or tie it to ground"
                        : "release the data pins before raising E with R/W high, or hold R/W low to write"};
        });
    }

    void on_shortfall(const Shortfall& shortfall, Findings& findings) override {
        if (shortfall.limit == Limit::ReadHold) {
            raise_shortfall(
                rule::bus_contention, shortfall, findings,
                "the host drove DB {} after a read, while the chip holds its output for {} (tDHR)",
                "wait at least {} after lowering E before driving DB");
        }
    }

    void on_start_up_edge(bool ends_stray_strobe, Findings& findings) override {
        ends_stray_strobe ? findings.retract(rule::bus_contention, 0)
                          : findings.confirm(rule::bus_contention, 0);
    }

private:
    Time contended_strobe_ = never;
};

} // namespace

const Rule rule::bus_contention{
    .name = "bus-contention",
    .level = Level::Error,
    .traits = trait::rests_on_pins,
    .symptom = "Reads return what was last written; the display dims or the MCU runs warm",
    .cause = "The host drove the data pins while the controller was driving them too.",
    .limit = "The controller drives DB while R/W and E are high, and for tDHR (5 ns; ST7066U: 10 ns) after E "
             "falls.",
    .cure =
        "Make the data pins inputs (on a PCF8574, write ones) before a read. If you never read, ground R/W.",
    .make_check = make<BusContention>,
};

} // namespace lcdsim
