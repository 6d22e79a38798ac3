/* A bug on purpose: Clear takes 1.53 ms, and this waits 1 ms. lcdsim names the line whose text is lost. */
#include "lcd.h"

#include <util/delay.h>

__attribute__((noinline)) static void show_level(void) {
    lcd_command(0x01);
    _delay_ms(1);
    lcd_print("Tank level 72 %");
    _delay_ms(100);
}

int main(void) {
    lcd_init();
    show_level();
    for (;;) {
    }
}
