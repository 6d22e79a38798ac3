/* Shows a button on PD7 and a pot on ADC0. */
#include "lcd.h"

#include <avr/io.h>
#include <stdlib.h>
#include <util/delay.h>

static uint16_t read_pot(void) {
    ADMUX = _BV(REFS0);
    ADCSRA = _BV(ADEN) | _BV(ADSC) | 7;
    while (ADCSRA & _BV(ADSC)) {
    }
    return ADC;
}

int main(void) {
    PORTD |= _BV(PD7);
    lcd_init();
    for (;;) {
        char digits[6];
        lcd_command(0x80);
        if (PIND & _BV(PD7)) {
            lcd_print("Ready");
            lcd_print("  ");
        } else {
            lcd_print("Pressed");
            _delay_ms(20); /* Lets the contact settle. */
        }
        lcd_command(0xC0);
        lcd_print("ADC ");
        lcd_print(utoa(read_pot(), digits, 10));
        lcd_print("   ");
        _delay_ms(50);
    }
}
