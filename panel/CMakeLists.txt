lcdsim_layer(lcdsim_panel
  layout.cpp module.cpp module_file.cpp toml_section.cpp catalogue.cpp part_number.cpp datasheet.cpp
  optics.cpp glass.cpp display.cpp screen.cpp
  colour.cpp lettering.cpp artwork.cpp raster.cpp framing.cpp lighting.cpp renderer.cpp
  png_file.cpp svg_file.cpp gif_file.cpp palette.cpp image_compare.cpp)
lcdsim_embed(lcdsim_panel module_files.inc
  modules/AC-082A.toml modules/AC-161A.toml modules/AC-162B.toml modules/AC-162B-SED1278.toml modules/AC-202B.toml
  modules/16x1.toml modules/16x2.toml modules/16x4.toml modules/20x2.toml modules/20x4.toml modules/24x2.toml
  modules/40x2.toml modules/40x4.toml)
target_link_libraries(lcdsim_panel PUBLIC lcdsim_support PRIVATE tomlplusplus::tomlplusplus PNG::PNG GIF::GIF)
# Lets the compiler vectorise min, max and sqrt; results stay IEEE-exact.
target_compile_options(lcdsim_panel PRIVATE -fno-math-errno -fno-trapping-math -ffp-contract=off)
