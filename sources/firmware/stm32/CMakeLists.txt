pkg_check_modules(UNICORN REQUIRED IMPORTED_TARGET unicorn>=2)
lcdsim_mcu_module(stm32 PkgConfig::UNICORN
  activity.cpp bus.cpp call_stack.cpp core.cpp identify.cpp interrupts.cpp loop_record.cpp loop_skipper.cpp mcu.cpp pins.cpp
  target.cpp thumb.cpp
  peripherals/adc.cpp peripherals/dma.cpp peripherals/exti.cpp peripherals/gpio.cpp peripherals/i2c_by_count.cpp
  peripherals/i2c_by_events.cpp peripherals/i2c_master.cpp peripherals/plain_block.cpp peripherals/rcc.cpp
  peripherals/rtc.cpp peripherals/spi.cpp peripherals/system_control.cpp peripherals/system_tick.cpp peripherals/timer.cpp peripherals/uart.cpp)
set_target_properties(lcdsim_stm32 PROPERTIES UNITY_BUILD_BATCH_SIZE 14)
