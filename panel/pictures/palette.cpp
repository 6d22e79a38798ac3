#include "panel/pictures/palette.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <span>

namespace lcdsim {
namespace {

constexpr std::array channels{&Pixel::r, &Pixel::g, &Pixel::b};

struct Cluster {
    std::span<Pixel> pixels;
    Pixel mean{0, 0, 0, 255};
    double spread = 0;
    std::uint8_t Pixel::*widest = &Pixel::r;

    explicit Cluster(std::span<Pixel> members) : pixels(members) {
        const auto count = static_cast<double>(pixels.size());
        for (const auto channel : channels) {
            double sum = 0;
            double squares = 0;
            for (const Pixel pixel : pixels) {
                sum += pixel.*channel;
                squares += pixel.*channel * (pixel.*channel);
            }
            mean.*channel = static_cast<std::uint8_t>(sum / count);
            if (const double deviation = squares - sum * sum / count; deviation > spread) {
                spread = deviation;
                widest = channel;
            }
        }
    }
};

} // namespace

Palette::Palette(std::vector<Pixel> samples) {
    std::vector<Cluster> clusters{Cluster(samples)};
    while (clusters.size() < 256) {
        Cluster& worst =
            *std::max_element(clusters.begin(), clusters.end(),
                              [](const Cluster& a, const Cluster& b) { return a.spread < b.spread; });
        const std::span<Pixel> pixels = worst.pixels;
        const auto cut = std::partition(pixels.begin(), pixels.end(), [&](Pixel pixel) {
            return pixel.*worst.widest <= worst.mean.*worst.widest;
        });
        if (cut == pixels.begin() || cut == pixels.end())
            break;
        worst = Cluster({pixels.begin(), cut});
        clusters.emplace_back(std::span{cut, pixels.end()});
    }
    for (const Cluster& cluster : clusters)
        colours_.push_back(cluster.mean);
}

std::uint8_t Palette::nearest(Pixel pixel) {
    const auto [entry, is_new] = known_.try_emplace(std::bit_cast<std::uint32_t>(pixel));
    if (is_new) {
        const auto distance = [pixel](Pixel other) {
            int sum = 0;
            for (const auto channel : channels)
                sum += (pixel.*channel - other.*channel) * (pixel.*channel - other.*channel);
            return sum;
        };
        const auto best = std::min_element(colours_.begin(), colours_.end(),
                                           [&](Pixel a, Pixel b) { return distance(a) < distance(b); });
        entry->second = static_cast<std::uint8_t>(best - colours_.begin());
    }
    return entry->second;
}

} // namespace lcdsim
