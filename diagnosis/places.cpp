#include "diagnosis/places.hpp"

#include "support/text_input.hpp"

#include <fmt/core.h>

namespace lcdsim {

std::string Frame::position() const {
    return line > 0           ? fmt::format("{}:{}", file_name(file), line)
           : function.empty() ? file_name(file)
                              : function;
}

Origin Places::add(Place place) {
    places_.push_back(std::move(place));
    return static_cast<Origin>(places_.size());
}

const Place* Places::find(Origin origin) const {
    return origin == Origin::Unknown ? nullptr : &places_.at(static_cast<std::size_t>(origin) - 1);
}

std::string Places::where(Site site) const {
    const Place* place = find(site.origin);
    if (place == nullptr)
        return format_instant(site.time);
    if (!place->capture_offset)
        return place->frame().position();
    return fmt::format("{} at {}", place->frame().position(),
                       format_instant(site.time + *place->capture_offset));
}

} // namespace lcdsim
