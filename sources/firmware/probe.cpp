#include "sources/firmware/probe.hpp"

#include "sources/wiring/find_wiring.hpp"
#include "sources/wiring/pin_names.hpp"
#include "support/error.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

constexpr std::size_t most_samples = 150'000;
constexpr std::size_t most_addresses_tried = 3;

/// Records the ports, and answers reads so that a driver carries on.
class Probe : public Circuit {
public:
    /// `bus` has a backpack to acknowledge I2C, or no pins. Without `eager`, released pins read low (not
    /// busy) only when at least three are released together, since an I2C bus of two must read high.
    Probe(const FirmwarePlan& plan, const Wiring& bus, bool eager)
        : bus_(bus), eager_(eager), mcu_(plan.image, plan.target, plan.start_delay, *this) {
        if (bus.backpack)
            backpack_.emplace(*bus.backpack->map, bus.backpack->address.value_or(0));
        survey.samples.emplace_back();
        twi_pins_ = plan.target.twi_pins();
    }

    void run(Time limit, const Progress& progress) {
        for (Time time; time < limit && survey.samples.size() < most_samples && mcu_.stop_reason().empty();) {
            mcu_.run_until(time += 20_ms);
            if (progress)
                progress(time.seconds() / limit.seconds());
            if (survey.samples.size() > 40 && time > survey.samples.back().time + settling_time)
                break;
        }
    }

    void ports_changed(Time now) override {
        Sample sample{std::max(now, survey.samples.back().time)};
        for (int port = 0; port < port_count; ++port) {
            for (unsigned fresh = mcu_.ports()[port].driven & ~used_[port]; fresh != 0; fresh &= fresh - 1)
                add_channel(8 * port + std::countr_zero(fresh));
        }
        for (std::size_t channel = 0; channel < pins.size(); ++channel) {
            const PortDrive port = mcu_.ports()[pins[channel] / 8];
            sample.level |= std::uint64_t{(port.level >> pins[channel] % 8) & 1U} << channel;
            sample.driven |= std::uint64_t{(port.driven >> pins[channel] % 8) & 1U} << channel;
        }
        survey.samples.push_back(sample);
        if (!backpack_)
            return;
        const Pins lcd = backpack_->pins();
        const Pins ready = lcd.high(pin::e) && lcd.high(pin::rw) ? Pins{}.with(pin::db_high, 0) : Pins{};
        backpack_->set_wires(Pins{}
                                 .with_all(pin::scl, is_high(bus_[pin::scl]))
                                 .with_all(pin::sda, is_high(bus_[pin::sda]))
                                 .level,
                             ready, false);
    }

    PortDrive outside(Time /*now*/, int port) override {
        int released = 0;
        for (int other = 0; other < port_count; ++other)
            released += std::popcount<unsigned>(used_[other] & ~mcu_.ports()[other].driven);
        PortDrive drive{eager_ || released >= 3 ? std::uint8_t{0} : used_[port], used_[port]};
        const auto put = [&](int pin, bool high) {
            if (pin == Wiring::none || pin / 8 != port)
                return;
            drive.driven |= static_cast<std::uint8_t>(1U << pin % 8);
            drive.level =
                static_cast<std::uint8_t>((drive.level & ~(1U << pin % 8)) | (high ? 1U << pin % 8 : 0));
        };
        for (const int pin : twi_pins_)
            put(mcu_.twi_enabled() ? pin : Wiring::none, true);
        put(bus_[pin::scl], true);
        put(bus_[pin::sda], !(backpack_ && backpack_->pulls_sda_low()));
        return drive;
    }

    /// Renumbers a wiring from MCU pins to this survey's channels.
    Wiring to_channels(Wiring wiring) {
        for (int& pin : wiring.channels) {
            if (pin == Wiring::none)
                continue;
            add_channel(pin);
            const auto found = std::find(pins.begin(), pins.end(), pin);
            pin = found == pins.end() ? Wiring::none : static_cast<int>(found - pins.begin());
        }
        return wiring;
    }

    Wiring to_pins(Wiring wiring) const {
        for (int& channel : wiring.channels)
            channel = channel == Wiring::none ? channel : pins[channel];
        return wiring;
    }

    const Mcu& mcu() const { return mcu_; }

    Survey survey;
    std::vector<int> pins; ///< By channel.

private:
    void add_channel(int pin) {
        const auto mask = static_cast<std::uint8_t>(1U << pin % 8);
        if ((std::exchange(used_[pin / 8], used_[pin / 8] | mask) & mask) != 0 ||
            pins.size() == most_channels)
            return;
        pins.push_back(pin);
        survey.names.push_back(mcu_pin_name(pin));
    }

    bool is_high(int pin) const {
        const PortDrive port = mcu_.ports()[pin / 8];
        return ((port.level | ~port.driven) >> pin % 8 & 1) != 0;
    }

    Wiring bus_;
    bool eager_;
    std::optional<Backpack> backpack_;
    std::array<std::uint8_t, port_count> used_{};
    std::array<int, 2> twi_pins_{};
    Mcu mcu_;
};

/// A driver sends nothing to an address that does not answer, so each likely one is tried with a backpack on
/// it.
std::optional<Wiring> probe_backpacks(const FirmwarePlan& plan, Wiring bus,
                                      std::vector<std::uint8_t> addresses, const Setup& setup, Time limit,
                                      const Progress& progress) {
    std::erase_if(addresses, [](std::uint8_t address) { return !backpack_maps()[0].accepts(address); });
    const std::uint8_t usual = setup.backpack ? setup.backpack->map->default_address : 0x27;
    std::stable_partition(addresses.begin(), addresses.end(),
                          [&](std::uint8_t address) { return address == usual; });
    addresses.resize(std::min(addresses.size(), most_addresses_tried));
    if (setup.backpack && (setup.backpack->address || addresses.empty()))
        addresses = {setup.backpack->address.value_or(usual)};
    for (const std::uint8_t address : addresses) {
        for (const BackpackMap* map : {find_backpack_map("pcf8574"), find_backpack_map("mcp23008")}) {
            bus.backpack = {setup.backpack ? setup.backpack->map : map, address};
            if (setup.backpack && addresses.size() == 1)
                return bus;
            if (!bus.backpack->map->accepts(address))
                continue;
            Probe probe(plan, bus, false);
            probe.run(limit, progress);
            for (const Candidate& found :
                 search_backpacks(probe.survey, probe.to_channels(bus), setup.backpack)) {
                if (found.wiring.backpack->address == address && found.verdict.is_convincing())
                    return probe.to_pins(found.wiring);
            }
        }
    }
    return std::nullopt;
}

} // namespace

Wiring probe_wiring(const FirmwarePlan& plan, const Wiring& given, const Setup& setup,
                    const Progress& progress) {
    const Time limit = plan.start_delay + settling_limit;
    const bool wants_i2c = setup.backpack ? setup.backpack->map->expander != Expander::Hc595
                                          : (given.wired() & ~(pin::scl | pin::sda)) == 0;
    std::string failure;
    for (const bool eager : {false, true}) {
        Probe probe(plan, {}, eager);
        probe.run(limit, progress);
        const Wiring known = probe.to_channels(given);
        const std::optional<Wiring> bus = !wants_i2c || eager ? std::nullopt
                                          : known.is_serial() ? known
                                                              : search_i2c(probe.survey);
        if (bus) {
            if (auto wiring = probe_backpacks(plan, probe.to_pins(*bus), i2c_addresses(probe.survey, *bus),
                                              setup, limit, progress))
                return *wiring;
        }
        try {
            if (const auto found = find_wiring(probe.survey, {known}, known, setup))
                return probe.to_pins(found->choice.wiring);
        } catch (const InputError& ambiguity) {
            failure = ambiguity.what();
        }
        if (!failure.empty())
            continue;
        failure = fmt::format(
            "no LCD traffic was found in {}: the firmware {}\n  the pins that it drove are: {}\n  "
            "if an LCD is on them, name its pins with --pins; also check --mcu and --clock",
            format_duration(probe.mcu().now()), plan.describe_state(probe.mcu()),
            list_signals(probe.survey.names));
        if (probe.pins.size() < 6)
            break;
    }
    refuse("{}", failure);
}

} // namespace lcdsim
