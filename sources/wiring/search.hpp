// Finding a wiring from behaviour alone.
#pragma once

#include "sources/wiring/wiring.hpp"

namespace lcdsim {

struct Candidate {
    Wiring wiring;
    Verdict verdict;
};

/// Parallel wirings under which the survey is convincing LCD traffic, best first. Pins that `fixed` has are
/// kept.
std::vector<Candidate> search_parallel(const Survey& survey, const Wiring& fixed, const Setup& setup);

/// The pair of channels that behaves as SCL and SDA, if there is one.
std::optional<Wiring> search_i2c(const Survey& survey);
/// The addresses that are called on an I2C bus, in the order of their first use.
std::vector<std::uint8_t> i2c_addresses(const Survey& survey, const Wiring& bus);
/// Backpacks on `bus` that receive convincing traffic: the best map for each address, best first.
std::vector<Candidate> search_backpacks(const Survey& survey, const Wiring& bus,
                                        const std::optional<BackpackChoice>& wanted);

} // namespace lcdsim
