#pragma once

#include "sources/firmware/stm32/core.hpp"
#include <bitset>

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace lcdsim::stm32 {

namespace exception {
inline constexpr int non_maskable = 2;
inline constexpr int hard_fault = 3;
inline constexpr int supervisor_call = 11;
inline constexpr int pend_service = 14;
inline constexpr int system_tick = 15;
inline constexpr int first_interrupt = 16;
inline constexpr int count = 256;
} // namespace exception

/// Which exceptions are pending and active, and their entry and return (ARMv7-M, chapter B1.5).
class Interrupts {
public:
    /// One peripheral's request. Several may share an interrupt.
    struct Line {
        int interrupt;
        bool is_high = false;
    };

    explicit Interrupts(Core& core) : core_(core) {}

    void reset(std::uint32_t vectors);
    void drive(Line& line, bool is_high);
    void pend(int number);
    void clear(int number);
    bool is_pending(int number) const {
        return std::find(pending_.begin(), pending_.end(), number) != pending_.end();
    }
    bool is_active(int number) const {
        return std::find(active_.begin(), active_.end(), number) != active_.end();
    }
    /// 0 in thread mode.
    int running() const { return active_.empty() ? 0 : active_.back(); }
    /// The thread that has the process stack, numbered from 1 as they appear; 0 before the first.
    int task() const { return task_; }

    /// The most urgent that is pending and enabled, and outranks the running handlers; 0 if there is none.
    int waiting() const;
    bool is_below_base(int number) const;
    bool are_masked() const;
    bool outranks_handlers(int number) const;

    std::uint32_t handler_of(int number) const {
        return core_.memory.read(vector_table + 4 * number).value_or(0);
    }
    void enter(int number);
    void leave();

    std::bitset<exception::count> enabled;
    std::array<std::uint8_t, exception::count> priorities{};
    unsigned grouping = 0; ///< PRIGROUP.
    std::uint32_t vector_table = 0;

private:
    int rank(unsigned priority) const { return static_cast<int>(priority >> (grouping + 1)); }
    int rank_of(int number) const {
        return number <= exception::hard_fault ? number - exception::hard_fault - 1
                                               : rank(priorities[number]);
    }
    void find_task(std::uint32_t frame);

    Core& core_;
    std::vector<int> pending_;
    std::vector<int> active_;
    std::array<int, exception::count> high_lines_{};
    std::vector<std::uint32_t> task_frames_{0}; ///< Where each task's registers were last put.
    int task_ = 0;
};

} // namespace lcdsim::stm32
