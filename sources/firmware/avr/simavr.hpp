// simavr's headers, which are C.
#pragma once

#include <cstdarg>
#include <cstdint>

extern "C" {
#include <sim_avr.h>
#include <sim_core.h>
#include <sim_io.h>
// These two only name the requests that WDR and SPM make.
#include <avr_flash.h>
#include <avr_watchdog.h>
}
