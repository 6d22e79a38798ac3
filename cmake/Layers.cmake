# Warnings for the project's own code.
function(lcdsim_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                         -Wno-missing-field-initializers $<$<BOOL:${LCDSIM_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict) # GCC bug 105329: false alarms in std::string
  endif()
endfunction()

# Makes "<folder>/x.hpp" includable by `target` and by what links it, and by nothing else.
# Each folder gets an include root of its own, so an include against the layering does not compile.
function(lcdsim_expose_folder target)
  get_filename_component(folder "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  set(root "${PROJECT_BINARY_DIR}/include/${folder}")
  file(MAKE_DIRECTORY "${root}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${root}/${folder}" SYMBOLIC)
  target_include_directories(${target} PUBLIC "${root}")
endfunction()

function(lcdsim_layer target)
  add_library(${target} STATIC ${ARGN})
  target_compile_features(${target} PUBLIC cxx_std_20)
  lcdsim_warnings(${target})
  lcdsim_expose_folder(${target})
endfunction()

# Writes `output` with one {"stem", R"(contents)"sv} initialiser for each file, for `target` to include.
function(lcdsim_embed target output)
  set(text "")
  foreach(file IN LISTS ARGN)
    get_filename_component(stem "${file}" NAME_WLE)
    file(READ "${file}" contents)
    string(APPEND text "{\"${stem}\", R\"embedded(${contents})embedded\"sv},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
  endforeach()
  set(path "${CMAKE_CURRENT_BINARY_DIR}/${output}")
  file(WRITE "${path}.new" "${text}")
  configure_file("${path}.new" "${path}" COPYONLY)
  target_include_directories(${target} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
endfunction()
