// simavr's headers, which are C.
#pragma once

#include <cstdarg>
#include <cstdint>

extern "C" {
#include <avr_adc.h>
#include <avr_eeprom.h>
#include <avr_extint.h>
#include <avr_ioport.h>
#include <avr_twi.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_io.h>
}
