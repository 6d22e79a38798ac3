#pragma once

#include "sources/firmware/avr/cpu.hpp"

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lcdsim {

/// An interrupt is pending for as long as its flag and its enable bit are both set.
class Interrupts {
public:
    struct Source {
        std::string name; ///< The flag's, which finds the vector.
        Bit flag;
        Bit enable;
        std::function<void()> on_entry{};  ///< Without one, entry leaves the flag alone.
        std::function<bool()> is_raised{}; ///< For a condition that is no flag.
        int vector = 0;
    };

    explicit Interrupts(Cpu& cpu) : cpu_(cpu) {}

    /// Does nothing if the part has no such vector.
    void add(Source source);
    /// For a flag in TIFR or the like, which entry or a written 1 clears; TIMSK has its enable in the same
    /// place. Returns the flag, if the part has it.
    Bit add_flagged(const std::string& name, std::function<bool()> is_raised = {});

    void raise(Bit flag);
    /// The ADC can be started by a flag that rises.
    std::function<void(Bit)> on_rise;

    bool is_pending(const Source& source) const {
        return cpu_.is_set(source.enable) &&
               (cpu_.is_set(source.flag) || (source.is_raised && source.is_raised()));
    }
    /// The one with the lowest vector; null if there is none.
    const Source* pending() const;
    const Source* find(std::string_view name) const;
    const std::vector<Source>& sources() const { return sources_; }

private:
    Cpu& cpu_;
    std::vector<Source> sources_;
};

} // namespace lcdsim
