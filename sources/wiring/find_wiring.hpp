#pragma once

#include "sources/wiring/search.hpp"

namespace lcdsim {

struct FoundWiring {
    Candidate choice;
    bool by_behaviour = false;
};

/// Chooses among the wirings that names suggest (`named` is never empty), or else by behaviour. Nothing if
/// the survey shows no LCD; throws InputError if it could show one in two ways.
std::optional<FoundWiring> find_wiring(const Survey& survey, const std::vector<Wiring>& named,
                                       const Wiring& given, const Setup& setup);

/// The options that would choose it: "--pins SCL=D1,SDA=D0 --backpack pcf8574@0x27".
std::string as_options(const Wiring& wiring, const std::vector<std::string>& names);

} // namespace lcdsim
