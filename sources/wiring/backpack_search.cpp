#include "sources/wiring/search.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

template <typename OnEvent>
void decode_i2c(std::span<const Sample> samples, int scl, int sda, const OnEvent& on_event) {
    I2cDecoder decoder;
    for (const Sample& sample : samples) {
        const std::uint64_t levels = sample.level | ~sample.driven;
        on_event(decoder, decoder.step((levels >> scl & 1) != 0, (levels >> sda & 1) != 0));
    }
}

/// Transfers of whole bytes, less those that break off inside one.
int framing_score(std::span<const Sample> samples, int scl, int sda) {
    int score = 0;
    bool carried_byte = false;
    decode_i2c(samples, scl, sda, [&](const I2cDecoder& decoder, I2cDecoder::Event event) {
        carried_byte |= event == I2cDecoder::Event::Acknowledge;
        if (event != I2cDecoder::Event::Start && event != I2cDecoder::Event::Stop)
            return;
        score += !decoder.well_framed() ? -3 : carried_byte ? 1 : 0;
        carried_byte = false;
    });
    return score;
}

} // namespace

std::optional<Wiring> search_i2c(const Survey& survey) {
    const std::span<const Sample> samples(survey.samples.data(),
                                          std::min<std::size_t>(survey.samples.size(), 30'000));
    std::uint64_t moving = 0;
    for (const Sample& sample : samples)
        moving |= (sample.level | ~sample.driven) ^ (samples[0].level | ~samples[0].driven);
    std::optional<Wiring> best;
    int best_score = 0;
    for (int scl = 0; scl < static_cast<int>(survey.names.size()); ++scl) {
        for (int sda = 0; sda < static_cast<int>(survey.names.size()); ++sda) {
            if (scl == sda || (moving >> scl & moving >> sda & 1) == 0)
                continue;
            if (const int score = framing_score(samples, scl, sda); score > best_score) {
                best_score = score;
                best.emplace()[pin::scl] = scl;
                (*best)[pin::sda] = sda;
            }
        }
    }
    return best;
}

std::vector<std::uint8_t> i2c_addresses(const Survey& survey, const Wiring& bus) {
    std::vector<std::uint8_t> addresses;
    decode_i2c(survey.samples, bus[pin::scl], bus[pin::sda],
               [&](const I2cDecoder& decoder, I2cDecoder::Event event) {
                   if (event != I2cDecoder::Event::Acknowledge || !decoder.is_address())
                       return;
                   if (std::count(addresses.begin(), addresses.end(), decoder.address()) == 0)
                       addresses.push_back(decoder.address());
               });
    return addresses;
}

std::vector<Candidate> search_backpacks(const Survey& survey, const Wiring& bus,
                                        const std::optional<BackpackChoice>& wanted) {
    std::vector<Candidate> found;
    for (const std::uint8_t address :
         bus.has(pin::latch) ? std::vector<std::uint8_t>{0} : i2c_addresses(survey, bus)) {
        if (wanted && wanted->address.value_or(address) != address)
            continue;
        Candidate best;
        for (const BackpackMap& map : backpack_maps()) {
            const bool possible =
                bus.has(pin::latch) ? map.expander == Expander::Hc595 : map.accepts(address);
            if (!possible || (wanted && wanted->map != &map))
                continue;
            Wiring wiring = bus;
            wiring.backpack = {&map, address};
            const Verdict verdict = judge_traffic(latches_of(pin_changes(survey, wiring)));
            const bool names_the_part =
                verdict.bits == best.verdict.bits && map.default_address >= 0x38 && address >= 0x38;
            // A memory test drags the true map's total below that of a map which sees no strobes.
            const auto rank = [](const Verdict& of) { return std::pair{of.is_convincing(), of.bits}; };
            if (rank(verdict) > rank(best.verdict) || names_the_part)
                best = {wiring, verdict};
        }
        if (best.wiring.backpack && (wanted || best.verdict.is_convincing()))
            found.push_back(best);
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const Candidate& a, const Candidate& b) { return a.verdict.bits > b.verdict.bits; });
    return found;
}

} // namespace lcdsim
