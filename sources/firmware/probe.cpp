#include "sources/firmware/probe.hpp"

#include "sources/wiring/backpack_search.hpp"
#include "sources/wiring/find_wiring.hpp"
#include "sources/wiring/module_size.hpp"
#include "sources/wiring/pins_option.hpp"
#include "support/error.hpp"

#include <deque>

namespace lcdsim {
namespace {

constexpr std::size_t most_probed_changes = 600'000;

/// How a trial run answers the firmware, so that its driver carries on.
struct StandIn {
    Wiring bus; ///< Where I2C is.
    const BackpackMap* map = nullptr;
    /// Otherwise released pins read low (not busy) only when three are released together, since an I2C bus of
    /// two must read high.
    bool eager = false;
};

/// Records the ports; its channels are the MCU's pins.
class Probe : public Circuit {
public:
    Probe(const FirmwarePlan& plan, const StandIn& stand_in)
        : survey(plan.signals), stand_in_(stand_in), backpack_(*stand_in.map, 0),
          mcu_(plan.image, plan.target, plan.start_delay, *this) {
        for (int pin = 0; pin < mcu_pin_count; ++pin)
            survey.channels[pin].next = {pin % 8 < 7 ? pin + 1 : -1, plan.target.next_on_header(pin)};
        if (!stand_in_.bus.is_serial())
            std::tie(stand_in_.bus[pin::scl], stand_in_.bus[pin::sda]) =
                std::tuple_cat(plan.target.twi_pins());
    }

    /// False once there is no more to learn.
    bool run_until(Time limit, const Progress& progress) {
        while (mcu_.now() < limit) {
            if (survey.weight() >= most_probed_changes || !mcu_.stop_reason().empty())
                return false;
            mcu_.run_until(std::max(mcu_.now(), reached_) + 20_ms);
            reached_ += 20_ms;
            if (progress)
                progress(mcu_.now().seconds() / settling_limit.seconds());
        }
        return true;
    }

    void ports_changed(Time now) override {
        survey.begin_step(last_change_ = std::max(now, last_change_));
        for (int port = 0; port < port_count; ++port) {
            const PortDrive drive = mcu_.ports()[port];
            const PortDrive before = std::exchange(ports_[port], drive);
            used_[port] |= drive.driven;
            for (unsigned changed = (drive.level ^ before.level) | (drive.driven ^ before.driven);
                 changed != 0; changed &= changed - 1) {
                const int bit = std::countr_zero(changed);
                survey.set(8 * port + bit, (drive.driven >> bit & 1) == 0  ? Survey::Open
                                           : (drive.level >> bit & 1) != 0 ? Survey::High
                                                                           : Survey::Low);
            }
        }
        answer_i2c();
    }

    PortDrive outside(Time /*now*/, int port) override {
        int released = 0;
        for (int other = 0; other < port_count; ++other)
            released += std::popcount<unsigned>(used_[other] & ~ports_[other].driven);
        PortDrive drive{stand_in_.eager || released >= 3 ? std::uint8_t{0} : used_[port], used_[port]};
        const auto put = [&](int pin, bool high) {
            if (pin / 8 != port || !(mcu_.twi_enabled() || is_bit_banged_))
                return;
            drive.driven |= static_cast<std::uint8_t>(1U << pin % 8);
            drive.level =
                static_cast<std::uint8_t>((drive.level & ~(1U << pin % 8)) | (high ? 1U << pin % 8 : 0));
        };
        put(stand_in_.bus[pin::scl], true);
        put(stand_in_.bus[pin::sda], !backpack_.pulls_sda_low());
        return drive;
    }

    const Mcu& mcu() const { return mcu_; }
    Time last_change() const { return last_change_; }

    Survey survey;

private:
    bool is_high(int pin) const {
        return ((ports_[pin / 8].level | ~ports_[pin / 8].driven) >> pin % 8 & 1) != 0;
    }

    /// A backpack answers at whichever of its addresses is called; but a scan of the bus finds only the usual
    /// one.
    void answer_i2c() {
        const bool scl = is_high(stand_in_.bus[pin::scl]);
        const bool sda = is_high(stand_in_.bus[pin::sda]);
        if (decoder_.step(scl, sda) == I2cDecoder::Event::ClockFell && decoder_.is_address() &&
            decoder_.bits() == 8) {
            const std::uint8_t address = decoder_.address();
            const bool scanning = std::exchange(last_called_, address) == address - 1 &&
                                  address != stand_in_.map->default_address;
            if (!scanning && stand_in_.map->accepts(address))
                backpack_.move_to(address);
        }
        const Pins lcd = backpack_.pins();
        const Pins ready = lcd.high(pin::e) && lcd.high(pin::rw) ? Pins{}.with(pin::db_high, 0) : Pins{};
        backpack_.set_wires(Pins{}.with_all(pin::scl, scl).with_all(pin::sda, sda).level, ready,
                            Answers::Own);
    }

    StandIn stand_in_;
    bool is_bit_banged_ = stand_in_.bus.is_serial();
    Backpack backpack_;
    I2cDecoder decoder_;
    std::array<PortDrive, port_count> ports_{};
    std::array<std::uint8_t, port_count> used_{};
    Time last_change_;
    Time reached_;
    int last_called_ = -1;
    Mcu mcu_;
};

} // namespace

void probe_firmware(FirmwarePlan& plan, const Setup& setup, const Progress& progress) {
    const BackpackMap* const usual =
        setup.backpack && !plan.wiring.has(pin::latch) ? setup.backpack->map : find_backpack_map("pcf8574");
    std::deque<StandIn> trials{{plan.wiring.only(pin::scl | pin::sda), usual}};
    std::string failure;
    for (std::size_t trial = 0; trial < trials.size(); ++trial) {
        Probe probe(plan, trials[trial]);
        const Clues clues{probe.survey, std::vector<NameHint>(mcu_pin_count), plan.wiring};
        SearchResult result;
        const Time asked = setup.until.value_or(settling_limit);
        for (Time limit = std::min(asked, settling_time);;
             limit = limit < asked ? std::min(asked, limit + settling_time) : limit + settling_time) {
            const bool goes_on = probe.run_until(limit, progress);
            result = find_wiring(clues, setup);
            const bool has_text = result.found && result.found->verdict.trial.characters > 0;
            const bool is_over = limit >= std::min(asked, settling_limit) ||
                                 (!setup.until && probe.last_change() + 1_s < limit);
            if (!goes_on || limit >= std::max(asked, settling_limit) || (has_text && is_over))
                break;
        }
        if (result.found) {
            plan.wiring = result.found->wiring;
            if (!setup.module)
                infer_module(plan, probe.survey, *result.found);
            for (const Assumption& assumption : wiring_assumptions(result, clues, setup))
                plan.assumed.push_back(assumption);
            return;
        }
        if (result.is_choice)
            refuse("{}", result.why);
        if (trial > 0)
            continue;
        std::vector<std::string> driven;
        for (const Survey::Channel& channel : probe.survey.channels) {
            if (!channel.changes.empty())
                driven.push_back(channel.name);
        }
        failure = fmt::format(
            "no LCD traffic was found in {}: {}\n  the firmware {}\n  the pins that it drove are: {}\n  if "
            "an LCD is on them, name its pins with --pins; also check --mcu and --clock",
            format_duration(probe.mcu().now()), result.why, plan.describe_state(probe.mcu()),
            list_signals(driven));
        if (const std::optional<Wiring> bus = search_i2c(clues)) {
            if (!probe.mcu().twi_enabled())
                trials.push_back({*bus, usual});
            if (!setup.backpack)
                trials.push_back({*bus, find_backpack_map("mcp23008")});
        }
        if (driven.size() >= 6)
            trials.push_back({{}, usual, true});
    }
    // The user's word stands, though nothing came of it in the trial.
    if (!plan.wiring.is_parallel() && !plan.wiring.backpack)
        refuse("{}", failure);
}

} // namespace lcdsim
