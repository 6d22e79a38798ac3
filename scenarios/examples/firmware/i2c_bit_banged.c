#include "i2c.h"

#include <avr/io.h>
#include <util/delay.h>

#define SCL _BV(PC5)
#define SDA _BV(PC4)

/* Open drain: a line is an output, low, or an input that the bus pulls high. */
static void i2c_line(uint8_t line, uint8_t high) {
    DDRC = high ? DDRC & (uint8_t)~line : DDRC | line;
    _delay_us(3);
}

static uint8_t i2c_bit(uint8_t bit) {
    i2c_line(SDA, bit);
    i2c_line(SCL, 1);
    while (!(PINC & SCL)) {
    }
    const uint8_t seen = (PINC & SDA) != 0;
    i2c_line(SCL, 0);
    return seen;
}

static uint8_t i2c_exchange(uint8_t byte) {
    for (uint8_t count = 0; count < 8; ++count)
        byte = (uint8_t)(byte << 1 | i2c_bit(byte & 0x80));
    return byte;
}

void i2c_start(void) {
    i2c_line(SDA, 0);
    i2c_line(SCL, 0);
}

void i2c_stop(void) {
    i2c_line(SDA, 0);
    i2c_line(SCL, 1);
    i2c_line(SDA, 1);
}

uint8_t i2c_send(uint8_t byte) {
    i2c_exchange(byte);
    return !i2c_bit(1);
}

uint8_t i2c_receive(void) {
    const uint8_t byte = i2c_exchange(0xFF);
    i2c_bit(1);
    return byte;
}
