#pragma once

#include "sources/firmware/stm32/peripherals/peripheral.hpp"
#include <deque>

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

namespace lcdsim::stm32 {

/// What the two kinds of I2C share: a master that makes each edge on the pins, in its time.
class I2cMaster : public Peripheral {
public:
    /// `afio` is an F1's, which moves I2C1.
    I2cMaster(const Silicon& silicon, const Block& its_block, std::string_view names, const Peripheral* afio);

    void reset() override;

    /// SCL and SDA, as of its last start.
    std::optional<std::array<int, 2>> pins() const { return pins_; }
    /// Gets it, just before a start.
    std::function<void(const I2cMaster&)> on_start;

protected:
    enum class Action : std::uint8_t { None, Start, Byte, Stop };

    /// In cycles: SCL's low time and its high time.
    virtual std::array<Cycle, 2> bit_times() const = 0;
    /// Asked when it has received eight bits.
    virtual bool acknowledges() = 0;
    virtual void finished(Action action, std::uint8_t byte, bool is_acknowledged) = 0;

    bool is_moving() const { return action_ != Action::None; }
    bool owns_bus() const { return owns_bus_; }
    int number() const { return block.name.back() - '1'; }
    /// The firmware sets START. The transfer is that code's, whatever runs by the time that the bus is free.
    void start_is_asked() { silicon_.circuit.transfer_started(); }
    void start();
    /// With no byte, it receives one.
    void transfer(std::optional<std::uint8_t> byte);
    void stop();
    void let_go();

private:
    enum class Move : std::uint8_t { DataLow, DataHigh, DataAnswer, ClockHigh, ClockLow, SampleAndClockLow };
    struct Step {
        Cycle delay;
        Move move;
    };

    void find_pins();
    void begin(Action action);
    void advance();
    void set_line(std::size_t line, bool is_high);

    const Peripheral* afio_;
    std::optional<std::array<int, 2>> pins_;
    Alarm& edge_;
    Alarm& end_;
    std::deque<Step> steps_;
    Action action_ = Action::None;
    Cycle step_at_ = 0;
    unsigned sampled_ = 0;
    bool owns_bus_ = false;
};

} // namespace lcdsim::stm32
