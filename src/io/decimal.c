#include "io/decimal.h"

#include <glib.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8, 1e9,
                                1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18};

static char *print_slowly(char *text, double number, int digits) {
    char format[8];
    g_snprintf(format, sizeof format, "%%.%dg", digits);
    return text + strlen(g_ascii_formatd(text, DECIMAL_SIZE, format, number));
}

static char *print_fixed(char *text, uint64_t whole, int decimals) {
    while (decimals && whole % 10 == 0) {
        whole /= 10;
        decimals--;
    }
    int length = decimals + 1;
    while (length < (int)G_N_ELEMENTS(POWERS) && (double)whole >= POWERS[length]) length++;
    char *end = text + length + (decimals > 0);
    for (char *at = end; length--; whole /= 10) {
        *--at = (char)('0' + whole % 10);
        if (!--decimals) *--at = '.';
    }
    return end;
}

char *decimal_print(char *text, double number, int digits) {
    double size = fabs(number);
    if (!(size >= 1e-4 && size < POWERS[digits] - 1)) return print_slowly(text, number, digits);
    uint64_t whole = (uint64_t)size;
    int decimals = 0;
    if ((double)whole != size) {
        for (decimals = digits + 3; decimals && size * POWERS[decimals] >= POWERS[digits];) decimals--;
        double scaled = size * POWERS[decimals];
        whole = (uint64_t)(scaled + 0.5);
        /* The product was rounded, which matters only beside a tie. */
        if (fabs(scaled - (double)whole) > 0.5 - scaled * 0x1p-52) return print_slowly(text, number, digits);
    }
    if (number < 0) *text++ = '-';
    return print_fixed(text, whole, decimals);
}
