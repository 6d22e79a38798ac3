#include "core/scan.hpp"
#include "tests/catch.hpp"
#include "tests/core/naive_model.hpp"

#include <random>

using namespace lcdsim;

namespace {

void require_same_state(const Controller& chip, const test::NaiveModel& naive, Time now) {
    const Registers& r = chip.registers();
    REQUIRE(chip.busy(now) == naive.busy());
    REQUIRE(std::array<int, 3>{r.ac, r.dr, r.shift} ==
            std::array{naive.ac, naive.data_register, (naive.shifted % 80 + 80) % 80});
    REQUIRE(std::array{r.in_cgram, r.increment, r.entry_shift, r.display, r.cursor, r.blink, r.eight_bit,
                       r.two_lines, r.font_bit, chip.half_pending()} ==
            std::array{naive.in_cgram, naive.increment, naive.entry_shift, naive.display, naive.cursor,
                       naive.blink, naive.eight_bit, naive.two_lines, naive.font, naive.second_nibble});
    REQUIRE((std::equal(r.ddram.begin(), r.ddram.end(), naive.ddram.begin()) && r.cgram == naive.cgram));
    REQUIRE(blink_fills(chip.clock_at(now)) == naive.blink_filled);
    REQUIRE(selected_common(chip, chip.clock_at(now)) == naive.common);
}

void require_same_dots(const Controller& chip, const test::NaiveModel& naive, Time now) {
    const Rom& rom = *find_rom("ks0066_f00");
    std::vector<int> fast;
    std::vector<int> slow;
    for (int index = 0; index < 16 * 80; ++index) {
        fast.push_back(
            driven_dots(chip.registers(), rom, index / 80, index % 80, blink_fills(chip.clock_at(now))));
        slow.push_back(naive.dots(rom, index / 80, index % 80));
    }
    REQUIRE(fast == slow);
}

} // namespace

TEST_CASE("Random traffic gives the same state, BF, blink and dots as stepping every clock", "[core]") {
    const unsigned seed = GENERATE(range(0U, 16U));
    std::mt19937 random(seed);
    const auto below = [&](unsigned limit) { return static_cast<unsigned>(random() % limit); };
    const Chip& profile = chips()[seed % 4];
    const std::int64_t fosc =
        std::array<std::int64_t, 4>{270'000, 190'000, 350'000, 100'000 + below(400'000)}[seed / 4];
    Controller chip(profile, fosc);
    chip.power_on({});
    test::NaiveModel naive(std::string(profile.name), fosc, chip.registers().cgram);
    Time now;
    int lost = 0;
    for (int step = 0; step < 6000; ++step) {
        CAPTURE(seed, step);
        // Aim often at the nanoseconds around the fall of BF.
        const unsigned kind = below(100);
        now = kind < 35 ? std::max(now + 1_ns, chip.busy_until() + Time{below(3)} - 1_ns)
                        : now + Time{1 + below(kind < 97 ? 150'000 : 300'000'000)};
        naive.run_to(now.ns);
        require_same_state(chip, naive, now);
        if (step % 20 == 0)
            require_same_dots(chip, naive, now);

        const bool rs = below(2) == 0;
        const bool read = below(5) == 0;
        const unsigned bus = below(256) >> (below(2) == 0 ? below(8) : 0);
        const Pins pins = Pins{}.with_all(pin::rs, rs).with_all(pin::rw, read).with(read ? 0 : pin::db, bus);
        chip.set_pins(now, pins.with(pin::e, pin::e));
        const int answer = read ? chip.output(now).level : static_cast<int>(bus);
        chip.set_pins(now, pins.with(pin::e, 0));
        REQUIRE(answer == naive.strobe(rs, read, static_cast<int>(bus)));
        lost += chip.last_strobe().outcome == Strobe::Outcome::Lost ? 1 : 0;
    }
    CHECK(lost > 100);
    CHECK(lost < 4000);
}
