#include "cli/show.h"

#include "cli/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_COLUMNS = 32, WIDEST = 60 };

const char *format_number(double number, bool plain, char *buffer) {
    char digits[NUMBER_SIZE / 2];
    *buffer = '\0';
    if (isnan(number)) return buffer;
    if (plain || fabs(number) < 999.95 || fabs(number) >= 1e15) {
        snprintf(buffer, NUMBER_SIZE, plain ? "%.8g" : "%.4g", number + 0.0);
        return buffer;
    }
    int length = snprintf(digits, sizeof digits, "%.0f", fabs(number));
    char *end = buffer;
    if (number < 0) *end++ = '-';
    for (int i = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0) *end++ = ',';
        *end++ = digits[i];
    }
    *end = '\0';
    return buffer;
}

int text_width(const char *text) {
    int width = 0;
    /* The lead bytes E3 to ED cover Hangul and Hanja. */
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool continues_letter = (*at & 0xc0) == 0x80;
        bool is_wide = *at >= 0xe3 && *at <= 0xed;
        if (!continues_letter) width += is_wide ? 2 : 1;
    }
    return width;
}

void print_padded(const char *text, int width, bool to_the_right) {
    int padding = width > text_width(text) ? width - text_width(text) : 0;
    printf("%*s", to_the_right ? padding : 0, "");
    for (; *text; text++) putchar((unsigned char)*text < ' ' ? ' ' : *text);
    printf("%*s", to_the_right ? 0 : padding, "");
}

static const char *cell_text(const toji_table *table, size_t row, size_t column, char *buffer) {
    const char *text = toji_table_translation(table, row, column);
    const char *name = toji_table_column_name(table, column);
    if (text && !strcmp(name, "category")) return _(text);
    return text ? text
                : format_number(toji_table_number(table, row, column), strstr(name, "year") || !strcmp(name, "value"),
                                buffer);
}

void show_rows(const toji_table *table, size_t first, size_t end, size_t first_column) {
    char buffer[NUMBER_SIZE];
    int widths[MOST_COLUMNS] = {0};
    size_t last_shown = 0;
    for (size_t column = first_column; column < toji_table_column_count(table) && column < MOST_COLUMNS; column++) {
        for (size_t row = first; row < end; row++) {
            int width = text_width(cell_text(table, row, column, buffer));
            if (width > widths[column]) widths[column] = width < WIDEST ? width : WIDEST;
        }
        int title_width = text_width(toji_table_column_name(table, column));
        if (widths[column]) {
            last_shown = column;
            widths[column] = title_width > widths[column] ? title_width : widths[column];
        }
    }
    for (size_t line = first; first < end && line <= end; line++)
        for (size_t column = first_column; column <= last_shown; column++) {
            if (!widths[column]) continue;
            bool numeric = !toji_table_text(table, first, column);
            print_padded(line == first ? toji_table_column_name(table, column)
                                       : cell_text(table, line - 1, column, buffer),
                         column < last_shown || numeric ? widths[column] : 0, numeric);
            fputs(column < last_shown ? "  " : "\n", stdout);
        }
}

void show_table(const toji_table *table) {
    show_rows(table, 0, toji_table_row_count(table), 0);
    if (*toji_table_caption(table))
        printf("%s%s\n", toji_table_row_count(table) ? "\n" : "", toji_table_caption(table));
}
