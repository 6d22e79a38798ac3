#include "core/i2c.hpp"

#include <utility>

namespace lcdsim {

I2cDecoder::Event I2cDecoder::step(bool scl, bool sda) {
    const bool scl_before = std::exchange(scl_, scl);
    const bool sda_before = std::exchange(sda_, sda);
    // In a coarse capture SDA moves in the same sample as SCL; that is data, not a condition.
    if (scl != scl_before) {
        if (!active_)
            return Event::None;
        if (scl)
            return clock_rose(sda);
        if (bits_ == 9) {
            bits_ = 0;
            ++bytes_;
        }
        return Event::ClockFell;
    }
    if (!scl || sda == sda_before)
        return Event::None;
    // A host may let SDA go only after the ninth clock has risen. On the wire, the acknowledge hides that.
    if (sda && bits_ == 9)
        return Event::None;
    well_framed_ = bits_ <= 1;
    active_ = !sda;
    bits_ = 0;
    bytes_ = 0;
    return sda ? Event::Stop : Event::Start;
}

I2cDecoder::Event I2cDecoder::clock_rose(bool sda) {
    if (++bits_ == 9) {
        acknowledged_ = !sda;
        return Event::Acknowledge;
    }
    byte_ = static_cast<std::uint8_t>(byte_ << 1 | (sda ? 1 : 0));
    if (bits_ == 8 && bytes_ == 0)
        header_ = byte_;
    return Event::None;
}

} // namespace lcdsim
