/* An I2C master on PC5 (SCL) and PC4 (SDA). Link i2c.c with i2c_twi.c or with i2c_bit_banged.c. */
#ifndef I2C_H
#define I2C_H

#include <stdint.h>

void i2c_start(void);
void i2c_stop(void);
/* Returns 1 if the byte was acknowledged. */
uint8_t i2c_send(uint8_t byte);
/* The last byte of a read: it is not acknowledged. */
uint8_t i2c_receive(void);

#endif
