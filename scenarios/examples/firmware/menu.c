/* A code lock's menu, on a keypad with its rows on PC0-3 and its columns on PB0-2. menu.lcd works it. */
#include "lcd.h"

#include <avr/io.h>
#include <string.h>
#include <util/delay.h>

/* 0 if no key is down. */
static char scan_keys(void) {
    for (uint8_t row = 0; row < 4; ++row) {
        DDRC = _BV(row);
        _delay_us(5);
        for (uint8_t column = 0; column < 3; ++column) {
            if (!(PINB & _BV(column)))
                return "123456789*0#"[3 * row + column];
        }
    }
    return 0;
}

static char next_key(void) {
    char key = 0;
    while (!key)
        key = scan_keys();
    _delay_ms(20); /* Lets the contact settle. */
    while (scan_keys()) {
    }
    return key;
}

static void show(const char* top, const char* bottom) {
    lcd_command(0x01);
    _delay_us(2200);
    lcd_print(top);
    lcd_command(0xC0);
    lcd_print(bottom);
}

static void ask_for_code(void) {
    char code[5] = "";
    show("Code, then #", "");
    for (char key = next_key(); key != '#'; key = next_key()) {
        if (strlen(code) < 4) {
            code[strlen(code)] = key;
            lcd_print("*");
        }
    }
    show(strcmp(code, "2580") == 0 ? "Open" : "Wrong code", "Any key: back");
}

int main(void) {
    PORTB |= 0x07;
    lcd_init();
    for (;;) {
        show("1 Unlock", "2 About");
        if (next_key() == '1') {
            ask_for_code();
        } else {
            show("A code lock", "Any key: back");
        }
        next_key();
    }
}
