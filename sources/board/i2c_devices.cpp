#include "sources/board/i2c_devices.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <memory>
#include <utility>

namespace lcdsim {
namespace {

class RegisterFile : public I2cDevice {
public:
    explicit RegisterFile(const PartSpec& part) : I2cDevice(part.address, 256, 0) {
        for (const auto& [index, value] : part.registers)
            cells_[index] = value;
    }
};

/// Microchip's AT24C32: pages of 32 bytes, and deaf for 5 ms after a write.
class SerialEeprom : public I2cDevice {
public:
    explicit SerialEeprom(const PartSpec& part) : I2cDevice(part.address, 4096, 0xFF) {}

    bool begin(Time now) override { return now >= ready_at_ && I2cDevice::begin(now); }

    void end(Time now) override {
        if (std::exchange(was_written_, false))
            ready_at_ = now + 5_ms;
    }

private:
    void store(std::uint8_t byte) override {
        constexpr std::size_t page = 32;
        cells_[pointer_] = byte;
        pointer_ = pointer_ - pointer_ % page + (pointer_ + 1) % page;
        was_written_ = true;
    }

    Time ready_at_;
    bool was_written_ = false;
};

/// The DS1307 and DS3231 share their seven registers of time. Alarms and the square wave are not modelled.
class ClockChip : public I2cDevice {
public:
    ClockChip(const PartSpec& part, Time now)
        : I2cDevice(part.address, part.kind == PartKind::Ds1307 ? 64 : 19, 0),
          can_halt_(part.kind == PartKind::Ds1307), ticked_at_(now) {
        show(part.seconds);
        cells_[Weekday] = static_cast<std::uint8_t>(1 + (part.seconds / day_seconds + 6) % 7); // Sunday is 1.
        if (can_halt_)
            return;
        cells_[0x0E] = 0x1C; // Control, as at power-on.
        cells_[0x11] = 25;   // Degrees.
    }

    bool begin(Time now) override {
        const std::int64_t seconds = (now - ticked_at_).ns / (1_s).ns;
        ticked_at_ += 1_s * seconds;
        now_ = now;
        if (seconds > 0 && !(can_halt_ && (cells_[Second] & 0x80) != 0)) {
            const std::int64_t before = shown();
            show(before + seconds);
            if (const std::int64_t days = (before + seconds) / day_seconds - before / day_seconds; days > 0)
                cells_[Weekday] = static_cast<std::uint8_t>(1 + (cells_[Weekday] + 6 + days) % 7);
        }
        return I2cDevice::begin(now);
    }

private:
    enum Register : std::uint8_t { Second, Minute, Hour, Weekday, Date, Month, Year };
    static constexpr std::int64_t day_seconds = 86'400;
    static constexpr std::chrono::sys_days epoch{std::chrono::year{2000} / 1 / 1};
    static constexpr std::uint8_t twelve_hours = 0x40;
    static constexpr std::uint8_t afternoon = 0x20;

    void store(std::uint8_t byte) override {
        if (pointer_ == Second)
            ticked_at_ = now_; // Writing the seconds resets the divider.
        I2cDevice::store(byte);
    }

    int decimal(Register index, unsigned mask) const {
        return static_cast<int>((cells_[index] & mask) / 16 * 10 + (cells_[index] & 15U));
    }

    std::int64_t shown() const {
        using namespace std::chrono;
        const int hour = (cells_[Hour] & twelve_hours) == 0
                             ? decimal(Hour, 0x3F)
                             : decimal(Hour, 0x1F) % 12 + ((cells_[Hour] & afternoon) != 0 ? 12 : 0);
        const sys_days first{year{2000 + decimal(Year, 0xFF)} / std::clamp(decimal(Month, 0x1F), 1, 12) / 1};
        return ((first - epoch).count() + std::max(decimal(Date, 0x3F), 1) - 1) * day_seconds + hour * 3600 +
               decimal(Minute, 0x7F) * 60 + decimal(Second, 0x7F);
    }

    void show(std::int64_t seconds) {
        const auto coded = [](std::int64_t value) {
            return static_cast<std::uint8_t>(value / 10 * 16 + value % 10);
        };
        const std::chrono::year_month_day date{epoch + std::chrono::days{seconds / day_seconds}};
        const std::int64_t hour = seconds / 3600 % 24;
        cells_[Second] = coded(seconds % 60);
        cells_[Minute] = coded(seconds / 60 % 60);
        cells_[Hour] = (cells_[Hour] & twelve_hours) == 0
                           ? coded(hour)
                           : static_cast<std::uint8_t>(coded((hour + 11) % 12 + 1) | twelve_hours |
                                                       (hour >= 12 ? afternoon : 0));
        cells_[Date] = coded(static_cast<unsigned>(date.day()));
        cells_[Month] = coded(static_cast<unsigned>(date.month()));
        cells_[Year] = coded(static_cast<int>(date.year()) % 100);
    }

    bool can_halt_;
    Time ticked_at_;
    Time now_;
};

} // namespace

bool I2cDevice::begin(Time /*now*/) {
    pointer_bytes_due_ = cells_.size() > 256 ? 2 : 1;
    return true;
}

void I2cDevice::write(std::uint8_t byte) {
    if (pointer_bytes_due_ == 0)
        return store(byte);
    --pointer_bytes_due_;
    pointer_ = (cells_.size() > 256 ? pointer_ << 8 | byte : byte) % cells_.size();
}

void I2cDevice::store(std::uint8_t byte) {
    cells_[std::exchange(pointer_, (pointer_ + 1) % cells_.size())] = byte;
}

std::uint8_t I2cDevice::read() {
    return cells_[std::exchange(pointer_, (pointer_ + 1) % cells_.size())];
}

std::unique_ptr<I2cDevice> make_i2c_device(const PartSpec& part, Time now) {
    switch (part.kind) {
    case PartKind::Ds1307:
    case PartKind::Ds3231: return std::make_unique<ClockChip>(part, now);
    case PartKind::Eeprom24c32: return std::make_unique<SerialEeprom>(part);
    case PartKind::Registers: return std::make_unique<RegisterFile>(part);
    default: return nullptr;
    }
}

} // namespace lcdsim
