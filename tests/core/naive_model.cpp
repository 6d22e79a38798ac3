#include "tests/core/naive_model.hpp"

namespace lcdsim::test {

NaiveModel::NaiveModel(const std::string& chip, long long oscillator,
                       const std::array<std::uint8_t, 64>& noise)
    : cgram(noise), name(chip), fosc(oscillator) {
    ddram.fill(' ');
    work_left = (chip == "hd44780u" ? 10 : chip == "st7066u" ? 40 : 30) * 1'000'000LL * fosc;
}

void NaiveModel::tick() {
    ++clocks;
    work_left -= whole_clock;
    counter_work_left -= whole_clock;
    if (++clocks_in_row == (two_lines ? 200 : 400)) {
        clocks_in_row = 0;
        common = (common + 1) % commons();
    }
    if (++clocks_in_blink == 102'400) {
        clocks_in_blink = 0;
        blink_filled = !blink_filled;
    }
}

void NaiveModel::run_to(long long nanoseconds) {
    now = nanoseconds;
    while (part_of_clock() >= whole_clock)
        tick();
}

int NaiveModel::real_address(int address) const {
    if (!two_lines)
        return address >= 0x50 ? address - 0x50 : address;
    if (address >= 0x28 && address <= 0x3F)
        return address - 0x28 + 0x40;
    return address >= 0x68 ? address - 0x68 : address;
}

std::uint8_t& NaiveModel::memory() {
    if (in_cgram)
        return cgram.at(ac);
    const int address = real_address(ac);
    return ddram.at(two_lines && address >= 0x40 ? address - 24
                                                 : address); // The second line is the upper 40 bytes.
}

void NaiveModel::step(bool up) {
    if (in_cgram) {
        ac = (ac + (up ? 1 : -1)) & 63;
        return;
    }
    ac = real_address(ac);
    const int last = two_lines ? 0x67 : 0x4F;
    if (up) {
        ac = ac == last ? 0 : two_lines && ac == 0x27 ? 0x40 : ac + 1;
    } else {
        ac = ac == 0 ? last : two_lines && ac == 0x40 ? 0x27 : ac - 1;
    }
}

void NaiveModel::instruction(int code) {
    if (code >= 0x40) {
        in_cgram = code < 0x80;
        ac = in_cgram ? code - 0x40 : real_address(code - 0x80);
        data_register = memory();
    } else if (code >= 0x20) {
        const int commons_before = commons();
        eight_bit = (code & 16) != 0;
        two_lines = (code & 8) != 0;
        font = (code & 4) != 0;
        if (commons() != commons_before)
            common = clocks_in_row = 0;
    } else if (code >= 0x18) {
        shifted += (code & 4) != 0 ? -1 : 1;
    } else if (code >= 0x10) {
        step((code & 4) != 0);
        if (!in_cgram)
            data_register = memory();
    } else if (code >= 8) {
        display = (code & 4) != 0;
        cursor = (code & 2) != 0;
        blink = (code & 1) != 0;
    } else if (code >= 4) {
        increment = (code & 2) != 0;
        entry_shift = (code & 1) != 0;
    } else {
        if (code == 1)
            ddram.fill(' ');
        if (code == 1)
            increment = true;
        ac = shifted = 0;
        in_cgram = false;
    }
}

void NaiveModel::execute(bool rs, bool read, int byte) {
    const bool samsung_times = name == "ks0066u" || name == "sed1278";
    const long long microseconds = !rs && byte < 4  ? (samsung_times ? 1530 : 1520)
                                   : !samsung_times ? 37
                                   : rs             ? 43
                                                    : 39;
    work_left = counter_work_left = part_of_clock() + microseconds * 1000 * 270'000;
    if (name == "hd44780u" && rs)
        counter_work_left += whole_clock * 3 / 2;
    if (name == "sed1278" && !rs && byte >= 0x40)
        counter_work_left += whole_clock * 5;
    old_ac = ac;
    if (!rs)
        return instruction(byte);
    if (!read)
        data_register = memory() = static_cast<std::uint8_t>(byte);
    step(increment);
    if (read)
        data_register = memory();
    if (!read && entry_shift && !in_cgram)
        shifted += increment ? 1 : -1;
}

int NaiveModel::strobe(bool rs, bool read, int bus) {
    if (read) {
        bus = rs ? data_register : (busy() ? 0x80 : 0) + (counter_work_left > part_of_clock() ? old_ac : ac);
        if (!eight_bit)
            bus = (second_nibble ? bus << 4 : bus) & 0xF0;
    } else if (busy()) {
        return bus;
    }
    int byte = bus;
    if (!eight_bit) {
        second_nibble = !second_nibble;
        if (second_nibble)
            first_nibble = bus / 16;
        if (second_nibble)
            return bus;
        byte = first_nibble * 16 + bus / 16;
    }
    if (!busy() && (rs || (!read && byte != 0)))
        execute(rs, read, byte);
    return bus;
}

int NaiveModel::dots(const Rom& rom, int on_common, int position) const {
    const int length = two_lines ? 40 : 80;
    if (!display || on_common >= commons() || position >= length)
        return 0;
    const int height = commons() == 11 ? 11 : 8;
    const int line = on_common / height;
    const int row = on_common % height;
    const int offset = ((position + shifted) % length + length) % length;
    const int code = ddram.at(line * 40 + offset);
    int bits = code >= 16 ? rom.glyphs.at(code).rows.at(row)
                          : cgram.at(height == 11 ? code % 8 / 2 * 16 + row : code % 8 * 8 + row) % 32;
    if (real_address(ac) == line * 0x40 + offset &&
        ((cursor && row == height - 1) || (blink && blink_filled)))
        bits = 31;
    return bits;
}

} // namespace lcdsim::test
