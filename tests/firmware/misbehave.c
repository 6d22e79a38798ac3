#include "lcd.h"

#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

int main(void) {
#if defined(CRASH)
    *(volatile uint8_t*)0xF000 = 1;
#elif defined(SLEEP)
    sleep_mode();
#elif defined(NEVER_WAITS)
    lcd_init();
    for (volatile uint32_t sum = 1;;) {
        lcd_command(0x80);
        lcd_print("Never at rest");
        for (uint16_t step = 0; step < 20000; ++step)
            sum = sum * 3 + step;
    }
#elif defined(WATCHDOG)
    const uint8_t restarted = MCUSR & _BV(WDRF);
    MCUSR = 0;
    wdt_disable();
    lcd_init();
    lcd_print(restarted ? "Restarted" : "First start");
    if (!restarted)
        wdt_enable(WDTO_30MS);
#endif
    for (;;) {
    }
}
