#include "lcd.h"

#include <avr/io.h>
#include <util/delay.h>

#define RS _BV(PB4)
#define ENABLE _BV(PB3)
#define DATA (_BV(PD5) | _BV(PD4) | _BV(PD3) | _BV(PD2))

static void lcd_nibble(uint8_t nibble) {
    uint8_t port = PORTD & (uint8_t)~DATA;
    for (uint8_t bit = 0; bit < 4; ++bit) {
        if (nibble & _BV(bit))
            port |= _BV(PD5) >> bit;
    }
    PORTD = port;
    PORTB |= ENABLE;
    _delay_us(1);
    PORTB &= (uint8_t)~ENABLE;
}

static void lcd_byte(uint8_t byte) {
    lcd_nibble(byte >> 4);
    lcd_nibble(byte);
    _delay_us(65); /* 43 us at 270 kHz is 61 us at 190 kHz. */
}

void lcd_command(uint8_t code) {
    PORTB &= (uint8_t)~RS;
    lcd_byte(code);
}

void lcd_print(const char* text) {
    PORTB |= RS;
    while (*text)
        lcd_byte((uint8_t)*text++);
}

void lcd_init(void) {
    DDRB |= RS | ENABLE;
    DDRD |= DATA;
    _delay_ms(50);
    for (uint8_t step = 0; step < 4; ++step) {
        lcd_nibble(step < 3 ? 3 : 2);
        _delay_ms(5);
    }
    lcd_command(0x28);
    lcd_command(0x0C);
    lcd_command(0x06);
    lcd_command(0x01);
    _delay_us(2200);
}
