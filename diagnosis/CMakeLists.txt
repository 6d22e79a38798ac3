file(GLOB rules CONFIGURE_DEPENDS rules/*.cpp)
lcdsim_layer(lcdsim_diagnosis
  rules.cpp findings.cpp bus_checker.cpp bench.cpp places.cpp transaction.cpp report.cpp timeline.cpp traffic_score.cpp
  ${rules})
target_link_libraries(lcdsim_diagnosis PUBLIC lcdsim_panel)
