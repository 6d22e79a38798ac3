#include "i2c.h"

#include <avr/io.h>
#include <util/twi.h>

static void twi_do(uint8_t bits) {
    TWCR = _BV(TWINT) | _BV(TWEN) | bits;
    while (!(TWCR & _BV(TWINT))) {
    }
}

void i2c_start(void) {
    TWBR = (F_CPU / 100000 - 16) / 2;
    twi_do(_BV(TWSTA));
}

void i2c_stop(void) {
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
    while (TWCR & _BV(TWSTO)) {
    }
}

uint8_t i2c_send(uint8_t byte) {
    TWDR = byte;
    twi_do(0);
    return TW_STATUS == TW_MT_SLA_ACK || TW_STATUS == TW_MT_DATA_ACK || TW_STATUS == TW_MR_SLA_ACK;
}

uint8_t i2c_receive(void) {
    twi_do(0);
    return TWDR;
}
