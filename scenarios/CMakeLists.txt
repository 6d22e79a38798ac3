lcdsim_layer(lcdsim_scenarios
  replay.cpp corner_check.cpp margins.cpp timing_advice.cpp estimates.cpp tape.cpp slower_clock.cpp late_start.cpp
  script/scanner.cpp script/parser.cpp script/parse_expectation.cpp script/cost.cpp script/host.cpp
  script/expectations.cpp script/input.cpp script/parse_board.cpp script/parse_serial.cpp script/backpack_driver.cpp)
target_link_libraries(lcdsim_scenarios PUBLIC lcdsim_sources PRIVATE Threads::Threads)
