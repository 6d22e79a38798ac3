#include "sources/firmware/avr/interrupts.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace lcdsim {

void Interrupts::add(Source source) {
    source.vector = cpu_.map.vector(source.name);
    if (source.vector == 0)
        return;
    cpu_.after_write(source.enable.address, [] {});
    const auto place = std::partition_point(
        sources_.begin(), sources_.end(), [&](const Source& other) { return other.vector < source.vector; });
    sources_.insert(place, std::move(source));
}

Bit Interrupts::add_flagged(const std::string& name, std::function<bool()> is_raised) {
    if (cpu_.map.vector(name) == 0)
        return {};
    const Bit flag = cpu_.map.bit(name);
    std::string mask_register(cpu_.map.name_at(flag.address));
    mask_register.replace(mask_register.find("IFR"), 3, "IMSK");
    cpu_.on_write(flag.address, [this, flag](std::uint8_t value) {
        cpu_.set({flag.address, cpu_.ones_written(value)}, false);
    });
    // Entry clears the flag by a write too, so that its timer plans for the next one.
    add({name,
         flag,
         {cpu_.map.address(mask_register), flag.mask},
         [this, flag] { cpu_.write(flag.address, flag.mask); },
         std::move(is_raised)});
    return flag;
}

void Interrupts::raise(Bit flag) {
    if (!flag || cpu_.is_set(flag))
        return;
    cpu_.set(flag, true);
    cpu_.call_attention();
    if (on_rise)
        on_rise(flag);
}

const Interrupts::Source* Interrupts::pending() const {
    for (const Source& source : sources_) {
        if (is_pending(source))
            return &source;
    }
    return nullptr;
}

const Interrupts::Source* Interrupts::find(std::string_view name) const {
    const auto found = std::find_if(sources_.begin(), sources_.end(),
                                    [&](const Source& source) { return source.name == name; });
    return found == sources_.end() ? nullptr : &*found;
}

} // namespace lcdsim
