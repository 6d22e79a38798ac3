/* Calls every function of release 1.0, through that release's header. */
#include "lcdsim.h"

#include <stdio.h>
#include <string.h>

static int failures;

static void check(int holds, int line) {
    if (!holds)
        failures += printf("program.c:%d does not hold\n", line) > 0;
}
#define CHECK(claim) check(claim, __LINE__)

static void send(lcdsim_module* lcd, unsigned pins, uint64_t pause) {
    for (int step = 0; step < 3; ++step) {
        lcdsim_set_pins(lcd, LCDSIM_DB | LCDSIM_RS | LCDSIM_RW | LCDSIM_E, pins | (step == 1 ? LCDSIM_E : 0));
        lcdsim_advance(lcd, 1000);
    }
    lcdsim_advance(lcd, pause);
}

int main(void) {
    const char* const options[] = {"fosc", "270kHz", "trace", "on", "mcu", "atmega8", NULL};
    lcdsim_module* lcd = lcdsim_create("AC-162B", options);
    CHECK(lcd != NULL && lcdsim_version()[0] != 0);
    CHECK(lcdsim_columns(lcd) == 16 && lcdsim_rows(lcd) == 2);
    CHECK(lcdsim_set(lcd, "temperature", "30C") == LCDSIM_OK);
    lcdsim_advance(lcd, 50000000);
    CHECK(lcdsim_time(lcd) == 50000000);
    send(lcd, 0x38, 100000);
    send(lcd, 0x0C, 100000);
    send(lcd, 0x01, 1000000);
    CHECK(lcdsim_set_origin(lcd, "menu.c", 7) == LCDSIM_OK);
    send(lcd, LCDSIM_RS | 'A', 1000000);
    send(lcd, LCDSIM_RS | '_', 100000);
    CHECK(strcmp(lcdsim_row_text(lcd, 0), "_               ") == 0);
    CHECK(lcdsim_dots(lcd)[6 * 80] == 1);

    size_t count = 0;
    const lcdsim_diagnostic* found = lcdsim_diagnostics(lcd, &count);
    CHECK(count == 1 && strcmp(found->rule, "write-while-busy") == 0 &&
          strcmp(found->where, "menu.c:7") == 0);
    CHECK(found->is_error == 1 && found->count == 1 && found->time_ns == 51211000);
    CHECK(strstr(lcdsim_report_json(lcd), "\"passed\":false") != NULL);

    int width = 0;
    int height = 0;
    CHECK(lcdsim_picture(lcd, 1, &width, &height) != NULL && width == 80 && height == 36);
    CHECK(lcdsim_save_png(lcd, "api.png", 1) == LCDSIM_OK && lcdsim_save_trace(lcd, "api.vcd") == LCDSIM_OK);
    CHECK(lcdsim_release_pins(lcd, LCDSIM_DB) == LCDSIM_OK &&
          (lcdsim_read_pins(lcd) & LCDSIM_DB_HIGH) == 0xF0);
    CHECK(lcdsim_row_text(lcd, 2) == NULL && lcdsim_error(lcd)[0] != 0);
    lcdsim_destroy(lcd);

    const char* const backpack[] = {"backpack", "pcf8574", NULL};
    uint8_t port = 0x30;
    lcd = lcdsim_create(NULL, backpack);
    CHECK(lcdsim_backpack_write(lcd, 0x27, &port, 1) == LCDSIM_OK);
    CHECK(lcdsim_backpack_read(lcd, 0x27, &port, 1) == LCDSIM_OK && port == 0x30);
    CHECK(lcdsim_backpack_write(lcd, 0x20, &port, 1) == LCDSIM_ERROR);
    lcdsim_destroy(lcd);
    return failures;
}
