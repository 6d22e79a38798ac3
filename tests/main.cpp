#define CATCH_CONFIG_RUNNER
#include "tests/catch.hpp"
#include "tests/helpers.hpp"

int main(int count, char** values) {
    constexpr int skipped = 77;
    if (count > 1 && std::string_view(values[1]) == "[shared]" && !lcdsim::test::has_shared()) {
        std::puts("skipped: there is no ../shared folder with the reference ROMs, captures and faults");
        return skipped;
    }
    return Catch::Session().run(count, values) == 0 ? 0 : 1;
}
