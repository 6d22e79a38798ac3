#pragma once

#include "sources/board/board.hpp"
#include "sources/firmware/firmware_plan.hpp"

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim {

/// How one run departs from its plan.
struct RigVariation {
    bool at_fastest = false;
    std::optional<Time> start_delay{};
};

/// The MCU on its board. What stands where the module goes is left to a subclass.
class Rig : public Circuit, public BoardHost {
public:
    /// `wiring` is as much as is known. Throws InputError for a part that cannot be attached.
    Rig(const FirmwarePlan& plan, const Wiring& wiring, Time powered, const RigVariation& variation = {});

    Mcu& mcu() { return *mcu_; }
    const Mcu& mcu() const { return *mcu_; }
    Board& board() { return board_; }
    const Board& board() const { return board_; }

    int pin_count() const { return static_cast<int>(plan_.signals.size()); }
    const std::string& pin_name(int pin) const { return plan_.signals[pin]; }
    std::string pin_list(const std::vector<int>& pins, std::string_view separator) const;
    const Target& target() const { return *plan_.target; }

    int parse_pin(std::string_view name) const override { return plan_.target->parse_pin(name); }
    int parse_channel(std::string_view name) const override { return plan_.target->parse_channel(name); }
    std::optional<std::array<int, 2>> i2c_pins() const override;
    std::optional<bool> output(int pin) const final;
    void pull(int pin, Pull pull) override;
    void set_channel(int channel, double share) override {
        mcu_->set_analog(channel, share * plan_.target->supply_volts);
    }
    void serial_arrives() override { mcu_->serial_arrives(); }

    void serial_out(std::uint8_t byte) override { board_.put_serial(byte); }
    std::optional<std::uint8_t> serial_in() override { return board_.take_serial(); }

protected:
    const FirmwarePlan& plan_;
    std::unique_ptr<Mcu> mcu_;
    Board board_{*this};

private:
    std::optional<std::array<int, 2>> i2c_pins_;
};

} // namespace lcdsim
