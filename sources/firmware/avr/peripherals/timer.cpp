#include "sources/firmware/avr/peripherals/timer.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

namespace lcdsim {
namespace {

constexpr std::int64_t watch_crystal = 32'768;
/// A slower wave is made edge by edge; the eye sees only the mean of a faster one.
constexpr Time slowest_unseen_wave = 20_ms;

} // namespace

Timer::Timer(const Silicon& silicon, int number)
    : Peripheral(silicon), alarm_(clock_.make_alarm([this] {
          catch_up();
          plan();
      })) {
    const std::string n = std::to_string(number);
    const auto either = [this](const std::string& first, const std::string& second) {
        return map_.address(first) != 0 ? map_.address(first) : map_.address(second);
    };
    count_register_ = either("TCNT" + n, "TCNT" + n + "L");
    most_ = map_.address("TCNT" + n) != 0 ? 0xFF : 0xFFFF;
    control_ = either("TCCR" + n, "TCCR" + n + "A");
    clock_control_ = either("TCCR" + n, "TCCR" + n + "B");
    capture_ = map_.address("ICR" + n + "L");
    own_top_ = most_ == 0xFF ? map_.address("OCR" + n + "C") : 0;
    asynchronous_ = map_.bit("AS" + n);
    overflow_ = interrupts_.add_flagged("TOV" + n);
    captured_ = interrupts_.add_flagged("ICF" + n);

    std::set<Address> watched{control_, clock_control_,        capture_,
                              own_top_, asynchronous_.address, overflow_.address};
    for (int index = 0; index < 3; ++index) {
        const std::string name = n + static_cast<char>('A' + index);
        const Bit flag = interrupts_.add_flagged("OCF" + name);
        if (!flag)
            continue;
        const Bit output_mode = own_top_ != 0 && index == 1 ? Bit{map_.address("GTCCR"), 0x10}
                                : control_ == clock_control_
                                    ? Bit{control_, 0x10}
                                    : Bit{control_, static_cast<std::uint8_t>(0x40 >> 2 * index)};
        compares_.push_back(
            {either("OCR" + name, "OCR" + name + "L"), flag, output_mode, map_.pin("OC" + n, index)});
        watched.insert({compares_.back().value, flag.address, output_mode.address});
    }
    watched.insert(count_register_);
    watched.erase(0);
    for (const Address address : watched) {
        cpu_.before_write(address, [this] { catch_up(); });
        const bool is_flags = map_.name_at(address).find("IFR") != std::string_view::npos;
        cpu_.after_write(address, [this, is_flags] { is_flags ? plan() : configure(); });
    }
    polls_.follow(overflow_.address);
    hook_count();
    hook_pins(n);
}

void Timer::hook_count() {
    cpu_.on_write(count_register_, [this](std::uint8_t low) { count_ = (high_byte_ << 8 | low) & most_; });
    cpu_.on_read(count_register_, [this] {
        catch_up();
        high_byte_ = static_cast<std::uint8_t>(count_ >> 8);
        if (divisor_ != 0) {
            ++cpu_.effects;
            cpu_.count_read = {cpu_.count_read.number + 1, count_,
                               counts_crystal_ || most_ != 0xFF ? 0 : divisor_};
        }
        return static_cast<std::uint8_t>(count_);
    });
    if (most_ == 0xFF)
        return;
    cpu_.on_write(count_register_ + 1, [this](std::uint8_t high) { high_byte_ = high; });
    cpu_.on_read(count_register_ + 1, [this] { return high_byte_; });
}

void Timer::hook_pins(const std::string& number) {
    ports_.on_edge(map_.pin("T" + number), [this](bool rose) {
        if (!asynchronous_ && own_top_ == 0 && clock_select() == (rose ? 7U : 6U)) {
            advance(1);
            cpu_.call_attention();
        }
    });
    ports_.on_edge(map_.pin("ICP" + number), [this](bool rose) {
        constexpr std::uint8_t rising_edge = 0x40; // ICES
        if (mode_.top_is_capture || rose != cpu_.is_set({clock_control_, rising_edge}))
            return;
        catch_up();
        cpu_.at(capture_) = static_cast<std::uint8_t>(count_);
        cpu_.at(capture_ + 1) = static_cast<std::uint8_t>(count_ >> 8);
        interrupts_.raise(captured_);
    });
}

void Timer::reset() {
    count_ = 0;
    counts_down_ = false;
    for (Compare& compare : compares_)
        compare.is_high = false;
    if (own_top_ != 0)
        cpu_.at(own_top_) = 0xFF;
    configure();
}

unsigned Timer::value_at(Address low) const {
    return most_ == 0xFF ? cpu_.at(low) : cpu_.at(low) | cpu_.at(low + 1) << 8;
}

Timer::Mode Timer::read_mode() const {
    const unsigned control = cpu_.at(control_);
    if (own_top_ != 0) {
        const bool is_pwm = ((control | cpu_.at(compares_[1].output_mode.address)) & 0x40) != 0;
        return is_pwm                  ? Mode{Wave::Fast, cpu_.at(own_top_)}
               : (control & 0x80) != 0 ? Mode{Wave::Clearing, cpu_.at(own_top_)}
                                       : Mode{};
    }
    if (most_ != 0xFF)
        return read_wide_mode();
    if (compares_.empty())
        return {};
    const bool is_single = control_ == clock_control_;
    const unsigned bits = is_single ? (control >> 6 & 1) | (control >> 2 & 2) : control & 3;
    constexpr std::array waves{Wave::Normal, Wave::PhaseCorrect, Wave::Clearing, Wave::Fast};
    const bool to_compare = bits == 2 || (!is_single && bits != 0 && (cpu_.at(clock_control_) & 8) != 0);
    return {waves[bits], to_compare ? value_at(compares_[0].value) : most_, false, to_compare};
}

/// The datasheet's table of the sixteen WGM modes.
Timer::Mode Timer::read_wide_mode() const {
    const unsigned bits = (cpu_.at(control_) & 3U) | (cpu_.at(clock_control_) >> 1 & 12U);
    if (bits == 0 || bits == 13)
        return {Wave::Normal, most_};
    const Wave wave = bits == 4 || bits == 12 ? Wave::Clearing
                      : (bits & 4) != 0       ? Wave::Fast
                                              : Wave::PhaseCorrect;
    if (bits < 8 && bits != 4)
        return {wave, (0x80U << (bits & 3)) - 1};
    const bool to_capture = bits >= 8 && bits % 2 == 0;
    return {wave, value_at(to_capture ? capture_ : compares_[0].value), to_capture, !to_capture};
}

unsigned Timer::clock_select() const {
    return cpu_.at(clock_control_) & (own_top_ != 0 ? 15U : 7U);
}

unsigned Timer::read_divisor() const {
    constexpr std::array<unsigned, 8> usual{0, 1, 8, 64, 256, 1024, 0, 0};
    constexpr std::array<unsigned, 8> finer{0, 1, 8, 32, 64, 128, 256, 1024};
    return own_top_ != 0 ? 1U << clock_select() >> 1 : (asynchronous_ ? finer : usual)[clock_select()];
}

std::uint64_t Timer::source_periods() const {
    return counts_crystal_ ? periods_in(clock_.now(), watch_crystal) : clock_.cycle() + cycles_in_sleep_;
}

Cycle Timer::cycles_to_alarm() const {
    return counts_crystal_ || alarm_.cycle == no_cycle ? no_cycle : alarm_.cycle - clock_.cycle();
}

void Timer::count_in_sleep(Cycle cycles) {
    cycles_in_sleep_ += cycles;
    catch_up();
    plan();
}

Timer::Sweep Timer::sweep() const {
    // A count that is past its top has missed the match, and runs on to the end.
    const unsigned top = count_ > mode_.top ? most_ : mode_.top;
    if (mode_.wave != Wave::PhaseCorrect)
        return {top + 1ULL, count_, top};
    const std::uint64_t period = std::max(2ULL * top, 1ULL);
    return {period, counts_down_ ? (period - count_) % period : count_, top};
}

void Timer::catch_up() {
    const std::uint64_t periods = source_periods();
    const std::uint64_t before = std::exchange(periods_seen_, periods);
    if (divisor_ != 0)
        advance((periods >> std::countr_zero(divisor_)) - (before >> std::countr_zero(divisor_)));
}

void Timer::advance(std::uint64_t ticks) {
    while (ticks > 0) {
        const Sweep way = sweep();
        const std::uint64_t step = way.top != mode_.top ? std::min(ticks, way.period - way.position) : ticks;
        ticks -= step;
        const std::uint64_t position = (way.position + step) % way.period;
        counts_down_ = position > way.top;
        count_ = static_cast<unsigned>(counts_down_ ? way.period - position : position);
        for (Compare& compare : compares_) {
            if (cpu_.is_set(compare.flag) && !compare.makes_edges)
                continue;
            const unsigned value = value_at(compare.value);
            const bool twice = mode_.wave == Wave::PhaseCorrect && value != 0 && value != way.top;
            const std::uint64_t matches =
                value > way.top
                    ? 0
                    : way.times_left(value, step) + (twice ? way.times_left(way.period - value, step) : 0);
            if (matches > 0)
                interrupts_.raise(compare.flag);
            if (!compare.makes_edges)
                continue;
            const unsigned output = cpu_.field(compare.output_mode, 2);
            if (matches > 0)
                compare.is_high = output == 1 ? compare.is_high != (matches % 2 == 1) : output == 3;
            drive(compare);
        }
        if (overflows(way) && step >= way.period - way.position)
            interrupts_.raise(overflow_);
        if (mode_.top_is_capture && way.times_left(way.top, step) > 0)
            interrupts_.raise(captured_);
    }
}

void Timer::configure() {
    mode_ = read_mode();
    divisor_ = read_divisor();
    counts_crystal_ = cpu_.is_set(asynchronous_);
    periods_seen_ = source_periods();
    if (mode_.is_pwm())
        count_ = std::min(count_, mode_.top); // The double buffer would have prevented a miss.
    for (Compare& compare : compares_)
        drive(compare);
    plan();
}

void Timer::drive(Compare& compare) {
    const unsigned output = cpu_.field(compare.output_mode, 2);
    const bool toggles = output == 1 && own_top_ == 0;
    if (output == 0 ||
        (toggles && mode_.is_pwm() && !(mode_.top_is_compare && &compare == compares_.data()))) {
        compare.makes_edges = false;
        ports_.set_duty(compare.pin, std::nullopt);
        return ports_.hold(compare.pin, PinOwner::Timer, Hold::None);
    }
    const std::uint64_t period = sweep().period * divisor_;
    const bool is_wave = divisor_ != 0 && (mode_.is_pwm() || output == 1);
    const bool is_unseen =
        is_wave && span_of(static_cast<std::int64_t>(period),
                           counts_crystal_ ? watch_crystal : clock_.hertz()) <= slowest_unseen_wave;
    compare.makes_edges = !is_unseen;
    double duty = 0.5;
    if (mode_.is_pwm() && !toggles) {
        const unsigned value = value_at(compare.value);
        const unsigned extra = mode_.wave == Wave::Fast ? 1 : 0;
        duty = std::min(1.0, static_cast<double>(value + extra) / std::max(mode_.top + extra, 1U));
        duty = output == 3 ? 1 - duty : duty;
        compare.is_high = (count_ <= value && value + extra > 0) != (output == 3);
    }
    ports_.set_duty(compare.pin, is_unseen ? std::optional{duty} : std::nullopt);
    ports_.hold(compare.pin, PinOwner::Timer,
                (is_unseen ? duty > 0 : compare.is_high) ? Hold::HighIfOutput : Hold::LowIfOutput);
}

void Timer::plan() {
    if (divisor_ == 0)
        return clock_.cancel(alarm_);
    const Sweep way = sweep();
    std::uint64_t ticks = no_cycle;
    const auto stop_at = [&](std::uint64_t position) {
        ticks = std::min(ticks, way.ticks_to_leave(position));
    };
    if (way.top != mode_.top || (overflows(way) && !cpu_.is_set(overflow_)))
        stop_at(way.period - 1);
    if (mode_.top_is_capture && !cpu_.is_set(captured_))
        stop_at(way.top);
    for (const Compare& compare : compares_) {
        const unsigned value = value_at(compare.value);
        if (value > way.top || (cpu_.is_set(compare.flag) && !compare.makes_edges))
            continue;
        stop_at(value);
        if (mode_.wave == Wave::PhaseCorrect)
            stop_at((way.period - value) % way.period);
        if (compare.makes_edges)
            stop_at(way.period - 1);
    }
    if (ticks == no_cycle)
        return clock_.cancel(alarm_);
    const std::uint64_t periods = (periods_seen_ / divisor_ + ticks) * divisor_;
    counts_crystal_ ? clock_.set(alarm_, span_of(static_cast<std::int64_t>(periods), watch_crystal))
                    : clock_.set(alarm_, Cycle{periods - cycles_in_sleep_});
}

} // namespace lcdsim
