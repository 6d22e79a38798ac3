# AVR images for the tests: the examples, and some that misbehave on purpose.
set(examples "${PROJECT_SOURCE_DIR}/scenarios/examples/firmware")
find_program(AVR_OBJCOPY avr-objcopy REQUIRED)
file(GLOB headers "${examples}/*.h")
set(images "")

function(add_image name)
  cmake_parse_arguments(PARSE_ARGV 1 IMAGE "" "MCU" "SOURCES;FLAGS")
  if(NOT IMAGE_MCU)
    set(IMAGE_MCU atmega328p)
  endif()
  add_custom_command(OUTPUT ${name}.elf ${name}.hex DEPENDS ${IMAGE_SOURCES} ${headers}
    COMMAND ${AVR_GCC} -mmcu=${IMAGE_MCU} -DF_CPU=16000000UL -std=gnu11 -Os -gdwarf-2 -Wall -Wextra -Werror -I${examples}
            ${IMAGE_FLAGS} ${IMAGE_SOURCES} -o ${name}.elf
    COMMAND ${AVR_OBJCOPY} -O ihex ${name}.elf ${name}.hex VERBATIM)
  set(images ${images} ${name}.elf PARENT_SCOPE)
endfunction()

add_image(four_bit SOURCES ${examples}/four_bit.c ${examples}/lcd.c)
add_image(four_bit_mega MCU atmega2560 SOURCES ${examples}/four_bit.c ${examples}/lcd.c)
add_image(hasty_clear SOURCES ${examples}/hasty_clear.c ${examples}/lcd.c)
add_image(hasty_clear_no_dwarf SOURCES ${examples}/hasty_clear.c ${examples}/lcd.c FLAGS -g0)
add_image(menu SOURCES ${examples}/menu.c ${examples}/lcd.c)
add_image(polling SOURCES ${examples}/polling.c)
add_image(polling_outputs_on SOURCES ${examples}/polling.c FLAGS -DDIRECTION_TO_READ=0xFF)
add_image(polling_no_delay SOURCES ${examples}/polling.c FLAGS -DREAD_DELAY_US=0)
add_image(i2c SOURCES ${examples}/i2c.c ${examples}/i2c_twi.c)
add_image(i2c_bit_banged SOURCES ${examples}/i2c.c ${examples}/i2c_bit_banged.c)
foreach(way crash sleep silent watchdog never_waits)
  string(TOUPPER ${way} macro)
  add_image(${way} SOURCES ${CMAKE_CURRENT_SOURCE_DIR}/misbehave.c ${examples}/lcd.c FLAGS -D${macro})
endforeach()
add_custom_target(lcdsim_test_firmware DEPENDS ${images})
