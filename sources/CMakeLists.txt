lcdsim_layer(lcdsim_sources
  setup.cpp serial_master.cpp
  wiring/wiring.cpp wiring/pin_names.cpp wiring/pin_search.cpp wiring/backpack_search.cpp wiring/find_wiring.cpp
  capture/reader.cpp capture/vcd_header.cpp capture/vcd_reader.cpp capture/csv_layout.cpp capture/csv_reader.cpp capture/zip_archive.cpp
  capture/sigrok_reader.cpp capture/capture_plan.cpp capture/capture_source.cpp capture/vcd_writer.cpp)
target_link_libraries(lcdsim_sources PUBLIC lcdsim_diagnosis PRIVATE PkgConfig::MINIZIP ZLIB::ZLIB)

# CI builds for the sanitizers unoptimised, and the pin search would then take minutes.
if(LCDSIM_SANITIZE)
  set_source_files_properties(wiring/pin_search.cpp PROPERTIES COMPILE_OPTIONS -O1)
endif()

# A target of its own, because simavr is GPL-3 and must stay out of the installed library.
if(LCDSIM_FIRMWARE)
  pkg_check_modules(FIRMWARE REQUIRED IMPORTED_TARGET simavr libdw libelf)
  add_library(lcdsim_firmware STATIC
    firmware/image.cpp firmware/debug_info.cpp firmware/probe.cpp firmware/firmware_source.cpp firmware/firmware_plan.cpp
    firmware/avr/call_stack.cpp firmware/avr/boards.cpp firmware/avr/mcu.cpp firmware/avr/twi.cpp)
  target_link_libraries(lcdsim_firmware PRIVATE PkgConfig::FIRMWARE)
else()
  add_library(lcdsim_firmware STATIC firmware/unavailable.cpp)
endif()
target_link_libraries(lcdsim_firmware PUBLIC lcdsim_sources)
lcdsim_warnings(lcdsim_firmware)
