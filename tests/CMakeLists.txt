find_package(Catch2 REQUIRED)

add_library(lcdsim_test_helpers STATIC helpers.cpp fuzz/targets.cpp)
target_link_libraries(lcdsim_test_helpers PUBLIC lcdsim_models lcdsim_firmware PRIVATE PkgConfig::MINIZIP)
target_compile_definitions(lcdsim_test_helpers PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}" BINARY_DIR="${PROJECT_BINARY_DIR}")
lcdsim_expose_folder(lcdsim_test_helpers)
lcdsim_warnings(lcdsim_test_helpers)

add_executable(lcdsim_tests main.cpp
  fonts/rom_test.cpp
  core/controller_test.cpp core/naive_model.cpp core/lockstep_test.cpp
  support/support_test.cpp
  panel/catalogue_test.cpp panel/picture_test.cpp panel/export_test.cpp
  scenarios/script_test.cpp diagnosis/timing_rules_test.cpp diagnosis/usage_rules_test.cpp
  diagnosis/text_rules_test.cpp diagnosis/causes_test.cpp diagnosis/miswiring_test.cpp diagnosis/reports_test.cpp
  scenarios/backpack_test.cpp scenarios/i2c_boards_test.cpp sources/capture_test.cpp sources/wiring_test.cpp
  sources/simulation_test.cpp sources/mcu_trace.cpp sources/trace_maker.cpp sources/search_property_test.cpp scenarios/check_test.cpp
  frontend/debugger_test.cpp frontend/session_test.cpp frontend/workbench_test.cpp frontend/design_test.cpp sources/program_test.cpp
  frontend/cli_test.cpp frontend/batch_test.cpp frontend/api_test.cpp fuzz/regression_test.cpp
  releases/release_test.cpp)
target_link_libraries(lcdsim_tests PRIVATE tomlplusplus::tomlplusplus lcdsim_test_helpers lcdsim_library Catch2::Catch2 nlohmann_json::nlohmann_json GIF::GIF)
add_dependencies(lcdsim_tests lcdsim_cli)
target_compile_definitions(lcdsim_tests PRIVATE LCDSIM_HAS_DWARF=$<OR:$<BOOL:${LCDSIM_FIRMWARE}>,$<BOOL:${LCDSIM_STM32}>>
                           LCDSIM_HAS_STM32=$<BOOL:${LCDSIM_STM32}>)
lcdsim_warnings(lcdsim_tests)
# Optimising Catch2's macros costs more than it saves.
target_compile_options(lcdsim_tests PRIVATE -O0)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set(groups fonts core support panel scenarios captures search frontend app programs fuzz releases)

find_program(AVR_GCC avr-gcc)
if(LCDSIM_FIRMWARE AND AVR_GCC)
  add_subdirectory(firmware)
  target_sources(lcdsim_tests PRIVATE sources/firmware_test.cpp sources/avr_program.cpp sources/avr_chip_test.cpp
    sources/avr_guess_test.cpp sources/board_test.cpp sources/sketch_test.cpp frontend/operate_test.cpp)
  add_dependencies(lcdsim_tests lcdsim_test_firmware)
  list(APPEND groups firmware sketches)
else()
  message(STATUS "The firmware tests are left out: they need simavr and avr-gcc")
endif()

find_program(ARM_GCC arm-none-eabi-gcc)
if(LCDSIM_STM32 AND ARM_GCC)
  add_subdirectory(stm32)
  target_sources(lcdsim_tests PRIVATE sources/stm32_program.cpp sources/stm32_chip_test.cpp sources/stm32_guess_test.cpp
    sources/stm32_test.cpp)
  add_dependencies(lcdsim_tests lcdsim_test_stm32)
  list(APPEND groups stm32)
else()
  message(STATUS "The STM32 tests are left out: they need Unicorn and arm-none-eabi-gcc")
endif()

# A test that is tagged [long] takes about half a minute or more under the sanitizers.
foreach(group IN LISTS groups)
  add_test(NAME ${group} COMMAND lcdsim_tests "[${group}]$<$<BOOL:${LCDSIM_SANITIZE}>:~[long]>")
endforeach()
set_tests_properties(${groups} PROPERTIES FAIL_REGULAR_EXPRESSION "No test cases matched")

foreach(version 1.0 1.1)
  add_executable(lcdsim_program_of_${version} releases/${version}/program.c)
  target_link_libraries(lcdsim_program_of_${version} PRIVATE lcdsim_library)
  add_test(NAME program_of_${version} COMMAND lcdsim_program_of_${version})
endforeach()

# Exit status 77 is a skip, with its reason printed.
add_test(NAME shared COMMAND lcdsim_tests "[shared]")
set(may_skip shared)
if(LCDSIM_GUI)
  foreach(job debug write operate design sizes)
    add_test(NAME window_${job} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/end_to_end/window_${job}.sh" "${PROJECT_BINARY_DIR}")
    list(APPEND may_skip window_${job})
  endforeach()
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT LCDSIM_SANITIZE)
  foreach(script install fetch_content other_tools guide)
    add_test(NAME ${script} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/end_to_end/${script}.sh" "${PROJECT_BINARY_DIR}")
    list(APPEND may_skip ${script})
  endforeach()
endif()
set_tests_properties(${may_skip} PROPERTIES SKIP_RETURN_CODE 77)

if(LCDSIM_FUZZ)
  add_executable(lcdsim_fuzz fuzz/fuzz_main.cpp)
  target_link_libraries(lcdsim_fuzz PRIVATE lcdsim_test_helpers)
  target_link_options(lcdsim_fuzz PRIVATE -fsanitize=fuzzer)
endif()
if(LCDSIM_GUI AND LCDSIM_FIRMWARE AND AVR_GCC AND LCDSIM_STM32 AND ARM_GCC)
  add_subdirectory(benchmarks)
endif()
