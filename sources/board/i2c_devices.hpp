#pragma once

#include "core/time.hpp"
#include "sources/board/part_spec.hpp"

#include <cstdint>
#include <memory>
#include <vector>

namespace lcdsim {

/// An I2C target, byte by byte: a write sets its pointer and then stores from there on, and a read goes on
/// from the pointer. As it is, it is a plain file of registers.
class I2cDevice {
public:
    I2cDevice(std::uint8_t address, std::size_t size, std::uint8_t fill)
        : cells_(size, fill), address_(address) {}
    virtual ~I2cDevice() = default;

    std::uint8_t address() const { return address_; }
    /// It has been called. False if it does not acknowledge.
    virtual bool begin(Time now);
    void write(std::uint8_t byte);
    std::uint8_t read();
    /// A Stop, or another Start.
    virtual void end(Time /*now*/) {}

protected:
    /// Stores at the pointer, and moves it on.
    virtual void store(std::uint8_t byte);

    std::vector<std::uint8_t> cells_;
    std::size_t pointer_ = 0;

private:
    std::uint8_t address_;
    int pointer_bytes_due_ = 0;
};

/// Null if the part is no I2C device. `now` is when its supply comes on.
std::unique_ptr<I2cDevice> make_i2c_device(const PartSpec& part, Time now);

} // namespace lcdsim
