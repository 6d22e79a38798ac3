lcdsim_layer(lcdsim_scenarios
  setup.cpp places.cpp transaction.cpp bench.cpp serial_master.cpp report.cpp replay.cpp preview.cpp
  gif_recorder.cpp corner_check.cpp margins.cpp timeline.cpp debugger.cpp
  rules/busy_rules.cpp rules/nibble_rules.cpp rules/init_rules.cpp rules/layout_rules.cpp rules/glyph_rules.cpp
  rules/utf8_rule.cpp rules/usage_rules.cpp rules/wiring_rule.cpp rules/condition_rules.cpp rules/read_audit.cpp
  script/scanner.cpp script/parser.cpp script/parse_expectation.cpp script/cost.cpp script/host.cpp
  script/expectations.cpp script/input.cpp
  wiring/wiring.cpp wiring/pin_names.cpp wiring/traffic_score.cpp wiring/pin_search.cpp
  wiring/backpack_search.cpp wiring/find_wiring.cpp
  capture/reader.cpp capture/vcd_reader.cpp capture/csv_layout.cpp capture/csv_reader.cpp capture/zip_archive.cpp
  capture/sigrok_reader.cpp capture/capture_plan.cpp capture/capture_source.cpp capture/vcd_writer.cpp)
target_link_libraries(lcdsim_scenarios PUBLIC lcdsim_panel PRIVATE PkgConfig::MINIZIP ZLIB::ZLIB Threads::Threads)

# CI builds for the sanitizers unoptimised, and the pin search would then take minutes.
if(LCDSIM_SANITIZE)
  set_source_files_properties(wiring/pin_search.cpp wiring/traffic_score.cpp PROPERTIES COMPILE_OPTIONS -O1)
endif()

# A target of its own, because simavr is GPL-3 and must stay out of the installed library.
if(LCDSIM_FIRMWARE)
  pkg_check_modules(FIRMWARE REQUIRED IMPORTED_TARGET simavr libdw libelf)
  add_library(lcdsim_firmware STATIC firmware/image.cpp firmware/debug_info.cpp firmware/call_stack.cpp
              firmware/boards.cpp firmware/mcu.cpp firmware/twi.cpp firmware/probe.cpp firmware/firmware_source.cpp
              firmware/firmware_plan.cpp)
  target_link_libraries(lcdsim_firmware PRIVATE PkgConfig::FIRMWARE)
else()
  add_library(lcdsim_firmware STATIC firmware/unavailable.cpp)
endif()
target_link_libraries(lcdsim_firmware PUBLIC lcdsim_scenarios)
lcdsim_warnings(lcdsim_firmware)
