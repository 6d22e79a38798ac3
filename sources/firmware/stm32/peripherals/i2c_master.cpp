#include "sources/firmware/stm32/peripherals/i2c_master.hpp"

#include "support/text.hpp"

#include <array>
#include <cstdint>
#include <fmt/format.h>
#include <optional>
#include <string_view>
#include <utility>

namespace lcdsim::stm32 {
namespace {

constexpr std::size_t clock_line = 0;
constexpr std::size_t data_line = 1;

} // namespace

I2cMaster::I2cMaster(const Silicon& silicon, const Block& its_block, std::string_view names,
                     const Peripheral* afio)
    : Peripheral(silicon, its_block, names), afio_(afio), edge_(clock_.make_alarm([this] { advance(); })),
      end_(clock_.make_alarm([this] {
          const Action action = std::exchange(action_, Action::None);
          owns_bus_ = action != Action::Stop;
          finished(action, static_cast<std::uint8_t>(sampled_ >> 1), (sampled_ & 1) == 0);
      })) {
    edge_.is_silent = true;
}

void I2cMaster::reset() {
    Peripheral::reset();
    let_go();
}

void I2cMaster::let_go() {
    steps_.clear();
    clock_.cancel(edge_);
    clock_.cancel(end_);
    action_ = Action::None;
    owns_bus_ = false;
    step_at_ = clock_.cycle();
    set_line(clock_line, true);
    set_line(data_line, true);
}

void I2cMaster::find_pins() {
    const std::string_view choices = silicon_.family.i2c_pins[number()];
    // On an F1 the number after a pin is that of the remap.
    const unsigned remap = afio_ != nullptr && number() == 0 ? afio_->field(0x04, 1, 1) : 0;
    const auto find = [&](std::string_view list) {
        for (const std::string_view choice : split_words(list)) {
            const int pin = pin_number(choice);
            const std::optional<unsigned> function = silicon_.pins.function_of(pin);
            if (function && std::to_string(*function + remap) == choice.substr(choice.find(':') + 1))
                return pin;
        }
        return -1;
    };
    const std::size_t slash = choices.find('/');
    const std::array found{find(choices.substr(0, slash)), find(choices.substr(slash + 1))};
    pins_ = found[0] >= 0 && found[1] >= 0 ? std::optional{found} : std::nullopt;
    if (!pins_)
        silicon_.remark(fmt::format("started a transfer on {}, which has no pins", block.name),
                        "set those of SCL and SDA to its alternate function, as open-drain");
}

void I2cMaster::start() {
    const auto [low, high] = bit_times();
    if (owns_bus_) {
        steps_ = {{low / 2, Move::DataHigh}, {low - low / 2, Move::ClockHigh}};
    } else {
        find_pins();
        step_at_ = clock_.cycle();
        on_start(*this);
        set_line(clock_line, true);
        set_line(data_line, true);
    }

    steps_.insert(steps_.end(), {{low, Move::DataLow}, {high, Move::ClockLow}});
    begin(Action::Start);
}

void I2cMaster::transfer(std::optional<std::uint8_t> byte) {
    const auto [low, high] = bit_times();
    for (int place = 7; place >= -1; --place) {
        const Move data = place < 0 ? (byte ? Move::DataHigh : Move::DataAnswer)
                          : (byte.value_or(0xFF) >> place & 1) != 0 ? Move::DataHigh
                                                                    : Move::DataLow;
        steps_.insert(steps_.end(),
                      {{low / 2, data}, {low - low / 2, Move::ClockHigh}, {high, Move::SampleAndClockLow}});
    }
    begin(Action::Byte);
}

void I2cMaster::stop() {
    const auto [low, high] = bit_times();
    steps_ = {{low / 2, Move::DataLow}, {low - low / 2, Move::ClockHigh}, {high, Move::DataHigh}};
    begin(Action::Stop);
}

/// No device here stretches the clock, so the end is known; the firmware sees nothing before it.
void I2cMaster::begin(Action action) {
    action_ = action;
    step_at_ = clock_.cycle();
    Cycle end = step_at_ + 1;
    for (const Step& step : steps_)
        end += step.delay;
    clock_.set(edge_, step_at_ + steps_.front().delay);
    clock_.set(end_, end);
}

void I2cMaster::advance() {
    const Step step = steps_.front();
    steps_.pop_front();
    step_at_ += step.delay;
    if (!steps_.empty())
        clock_.set(edge_, step_at_ + steps_.front().delay);
    if (step.move == Move::SampleAndClockLow)
        sampled_ = sampled_ << 1 |
                   (!pins_ || silicon_.pins.sample((*pins_)[data_line], clock_.time_of(step_at_)) ? 1 : 0);
    if (step.move >= Move::ClockHigh)
        return set_line(clock_line, step.move == Move::ClockHigh);
    set_line(data_line, step.move == Move::DataAnswer ? !acknowledges() : step.move == Move::DataHigh);
}

void I2cMaster::set_line(std::size_t line, bool is_high) {
    if (pins_)
        silicon_.pins.hold_for_i2c((*pins_)[line], is_high, clock_.time_of(step_at_));
}

} // namespace lcdsim::stm32
