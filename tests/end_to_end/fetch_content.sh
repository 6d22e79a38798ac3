#!/usr/bin/env bash
# A consumer gets the library from a git URL. The checkout is then removed, and the consumer must still run.
source "$(dirname "$0")/common.sh"
needs git

mkdir lcdsim consumer
(cd "$source_dir" && cp -r CMakeLists.txt cmake fonts core support panel diagnosis sources scenarios frontend "$scratch/lcdsim")
git -C lcdsim init -q -b main
git -C lcdsim add .
git -C lcdsim -c user.name=test -c user.email=test@example.invalid commit -q -m Snapshot

cp "$examples/host-test/driver_test.c" consumer
cat >consumer/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(consumer C CXX)
include(FetchContent)
FetchContent_Declare(lcdsim GIT_REPOSITORY "file://$scratch/lcdsim" GIT_TAG main)
FetchContent_MakeAvailable(lcdsim)
add_executable(driver_test driver_test.c)
target_link_libraries(driver_test PRIVATE lcdsim::lcdsim)
END
cmake -S consumer -B out >/dev/null
cmake --build out --parallel "$(nproc)" >/dev/null
! grep -E 'SDL2|imgui|simavr' out/CMakeCache.txt | grep -v '^//' || fail "a headless build looked for an optional library"
rm -rf lcdsim out/_deps/lcdsim-src
out/driver_test
