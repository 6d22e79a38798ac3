/* A 4-bit driver with fixed delays, wired as in Arduino's tutorials: RS 12, E 11, DB4-7 on 5, 4, 3, 2.
 *
 *     avr-gcc -mmcu=atmega328p -DF_CPU=16000000UL -Os -gdwarf-2 four_bit.c lcd.c -o four_bit.elf
 *     lcdsim run four_bit.elf
 */
#ifndef LCD_H
#define LCD_H

#include <stdint.h>

void lcd_init(void);
/* After Clear or Home the caller must wait 2.2 ms more. */
void lcd_command(uint8_t code);
void lcd_print(const char* text);

#endif
