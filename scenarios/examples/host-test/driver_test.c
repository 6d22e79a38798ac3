/* Tests a driver on the host, by pointing its GPIO and delay functions at a simulated module.
 *
 *     cc driver_test.c $(pkg-config --cflags --libs lcdsim) -o driver_test && ./driver_test
 */
#include <lcdsim.h>
#include <stdio.h>
#include <string.h>

/* The hardware layer: on the target these touch registers. */

static lcdsim_module* module;

static void gpio_write(unsigned mask, unsigned levels) {
    lcdsim_set_pins(module, mask, levels);
    lcdsim_advance(module, 125); /* What a port write takes there. */
}

static void delay_us(unsigned microseconds) {
    lcdsim_advance(module, microseconds * 1000ULL);
}

/* The driver under test. */

static void lcd_nibble(unsigned rs, unsigned nibble) {
    gpio_write(LCDSIM_RS | LCDSIM_DB_HIGH, rs | nibble << 4);
    gpio_write(LCDSIM_E, LCDSIM_E);
    delay_us(1);
    gpio_write(LCDSIM_E, 0);
}

static void lcd_write(unsigned rs, unsigned char byte) {
    lcd_nibble(rs, byte >> 4);
    lcd_nibble(rs, byte & 15);
    delay_us(!rs && byte < 4 ? 2200 : 65);
}

static void lcd_init(void) {
    delay_us(50000);
    for (int step = 0; step < 4; ++step) {
        lcd_nibble(0, step < 3 ? 3 : 2);
        delay_us(5000);
    }
    lcd_write(0, 0x28);
    lcd_write(0, 0x0C);
    lcd_write(0, 0x01);
}

static void lcd_print(const char* text) {
    while (*text)
        lcd_write(LCDSIM_RS, (unsigned char)*text++);
}

/* The test, on the slowest unit that the datasheet allows. */

int main(void) {
    const char* const options[] = {"fosc", "190kHz", "trace", "on", NULL};
    module = lcdsim_create("AC-162B", options);
    if (!module) {
        puts(lcdsim_error(NULL));
        return 2;
    }
    lcd_init();
    lcd_print("Hello");

    size_t count = 0;
    const lcdsim_diagnostic* diagnostics = lcdsim_diagnostics(module, &count);
    for (size_t index = 0; index < count; ++index)
        printf("%s: %s\n", diagnostics[index].rule, diagnostics[index].message);
    const int passed = count == 0 && strcmp(lcdsim_row_text(module, 0), "Hello           ") == 0;
    if (!passed)
        lcdsim_save_trace(module, "failed.vcd"); /* Open it in lcdsim-gui. */
    printf("%s: \"%s\"\n", passed ? "passed" : "failed", lcdsim_row_text(module, 0));
    lcdsim_destroy(module);
    return !passed;
}
