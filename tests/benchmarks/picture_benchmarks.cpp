#include "panel/renderer/renderer.hpp"
#include "tests/benchmarks/benchmarks.hpp"
#include "tests/helpers.hpp"

#include <cstring>
#include <fmt/core.h>

namespace lcdsim::benchmark {

void pictures() {
    const Hardware hardware = test::parse("module 20x4").hardware;
    std::array<Activations, 2> frames{Activations(3200), Activations(3200)};
    for (std::size_t dot = 0; dot < frames[0].size(); ++dot) {
        frames[0][dot] = static_cast<float>(dot * 37 % 101) / 250;
        frames[1][dot] = 1 - frames[0][dot];
    }
    for (const int width : {1920, 6072}) {
        Renderer renderer(hardware.module, {Framing::Module, width / hardware.module->mechanics.outline.x});
        renderer.draw(frames[1], {});
        Image copy = renderer.image();
        std::size_t turn = 0;
        // In bursts, so that each has the cache to itself.
        constexpr int burst = 10;
        const auto repeated = [](const Work& work) {
            return [work] {
                for (int count = 0; count < burst; ++count)
                    work();
            };
        };
        const std::vector<double> times =
            race(21, {repeated([&] { renderer.draw(frames[turn++ % 2], {}); }),
                      repeated([&] { renderer.draw(frames[1], {}); }), repeated([&] {
                          std::memcpy(copy.pixels.data(), renderer.image().pixels.data(),
                                      copy.pixels.size() * sizeof(Pixel));
                      })});
        report(fmt::format("A 20x4 at {} pixels wide, every dot changing", width), times[0] / burst, "memcpy",
               times[2] / burst, false);
        report("A settled frame of it", as_time(times[1] / burst));
    }
}

} // namespace lcdsim::benchmark
