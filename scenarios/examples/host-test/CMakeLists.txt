cmake_minimum_required(VERSION 3.21)
project(driver_test C)

find_package(lcdsim 1 REQUIRED)
add_executable(driver_test driver_test.c)
target_link_libraries(driver_test PRIVATE lcdsim::lcdsim)
