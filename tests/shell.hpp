#pragma once

#include "tests/helpers.hpp"

#include <cstdlib>
#include <sys/wait.h>

namespace lcdsim::test {

/// Runs shell commands in a scratch folder, with the built `lcdsim` on the path.
struct Shell : Scratch {
    std::string out;
    std::string err;

    int operator()(const std::string& command) {
        const std::string line =
            "cd '" + path("") + "' && PATH='" BINARY_DIR "':\"$PATH\" && (" + command + ") >.out 2>.err";
        const int status = std::system(line.c_str());
        out = contents_of(path(".out"));
        err = contents_of(path(".err"));
        return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }
};

} // namespace lcdsim::test
