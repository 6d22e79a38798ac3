#include "tests/fuzz/targets.hpp"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const char* const target = std::getenv("LCDSIM_FUZZ_TARGET");
    lcdsim::test::fuzz_one(target != nullptr ? target : "scenario",
                           {reinterpret_cast<const char*>(data), size});
    return 0;
}
