lcdsim_layer(lcdsim_panel
  modules/layout.cpp modules/module.cpp modules/module_file.cpp modules/toml_section.cpp modules/catalogue.cpp
  modules/part_number.cpp modules/datasheet.cpp
  optics/optics.cpp optics/glass.cpp optics/display.cpp optics/screen.cpp
  renderer/colour.cpp renderer/lettering.cpp renderer/artwork.cpp renderer/raster.cpp renderer/framing.cpp
  renderer/lighting.cpp renderer/renderer.cpp
  pictures/png_file.cpp pictures/svg_file.cpp pictures/gif_file.cpp pictures/palette.cpp pictures/image_compare.cpp)
set(modules AC-082A AC-161A AC-162B AC-162B-SED1278 AC-202B 16x1 16x2 16x4 20x2 20x4 24x2 40x2 40x4)
list(TRANSFORM modules REPLACE "(.+)" "modules/catalogue/\\1.toml")
lcdsim_embed(lcdsim_panel module_files.inc ${modules})
target_link_libraries(lcdsim_panel PUBLIC lcdsim_support PRIVATE tomlplusplus::tomlplusplus PNG::PNG GIF::GIF)
# Lets the compiler vectorise min, max and sqrt; results stay IEEE-exact.
target_compile_options(lcdsim_panel PRIVATE -fno-math-errno -fno-trapping-math -ffp-contract=off)
