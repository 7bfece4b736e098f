/* Printing numbers for tables with millions of rows, where printf would take most of the time. */
#pragma once

enum { DECIMAL_SIZE = 32 };

/* Writes what "%.*g" writes in the C locale, for up to 15 digits, and returns the end, which is not terminated. */
char *decimal_print(char *text, double number, int digits);
