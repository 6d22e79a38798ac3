/* A PCF8574 backpack at 0x27. It prints a line, and reads the address counter back. */
#include "i2c.h"

#include <util/delay.h>

enum { ADDRESS = 0x27, RS = 0x01, RW = 0x02, ENABLE = 0x04, BACKLIGHT = 0x08 };

static void lcd_port(uint8_t bits) {
    i2c_start();
    if (i2c_send(ADDRESS << 1))
        i2c_send(bits | BACKLIGHT);
    i2c_stop();
}

static void lcd_nibble(uint8_t bits) {
    lcd_port(bits);
    lcd_port(bits | ENABLE);
    lcd_port(bits);
}

static void lcd_write(uint8_t rs, uint8_t byte) {
    lcd_nibble(rs | (byte & 0xF0));
    lcd_nibble((uint8_t)(rs | byte << 4));
}

static void lcd_print(const char* text) {
    while (*text)
        lcd_write(RS, (uint8_t)*text++);
}

static uint8_t lcd_status(void) {
    uint8_t status = 0;
    for (uint8_t half = 0; half < 2; ++half) {
        lcd_port(0xF0 | RW); /* Ones make the expander's pins inputs. */
        lcd_port(0xF0 | RW | ENABLE);
        i2c_start();
        if (i2c_send(ADDRESS << 1 | 1))
            status = (uint8_t)(status << 4 | i2c_receive() >> 4);
        i2c_stop();
        lcd_port(0xF0 | RW);
    }
    return status;
}

int main(void) {
    _delay_ms(50);
    for (uint8_t step = 0; step < 4; ++step) {
        lcd_nibble(step < 3 ? 0x30 : 0x20);
        _delay_ms(5);
    }
    lcd_write(0, 0x28);
    lcd_write(0, 0x0C);
    lcd_write(0, 0x01);
    while (lcd_status() & 0x80) {
    }
    lcd_print("Over I2C");
    const uint8_t counter = lcd_status();
    lcd_write(0, 0xC0);
    lcd_print("Counter ");
    lcd_write(RS, '0' + counter);
    for (;;) {
    }
}
