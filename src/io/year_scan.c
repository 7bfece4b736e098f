#include "io/year_scan.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

#define DIGITS "0123456789"

static int number_of(const char *digits, size_t count) {
    int number = 0;
    for (size_t i = 0; i < count; i++) number = 10 * number + g_ascii_digit_value(digits[i]);
    return number;
}

static bool starts_with_likely_year(const char *digits) {
    int number = number_of(digits, YEAR_DIGITS);
    return number >= 1900 && number <= 2100;
}

/* Moves to the next run of digits and returns its length, which is 0 at the end of the text. */
static size_t next_digits(const char **at) {
    *at += strcspn(*at, DIGITS);
    return strspn(*at, DIGITS);
}

const char *year_find(const char *text, int *year) {
    for (size_t count = 0; (count = next_digits(&text)); text += count) {
        if (count != YEAR_DIGITS || !starts_with_likely_year(text)) continue;
        *year = number_of(text, YEAR_DIGITS);
        return text;
    }
    return NULL;
}

static bool is_date(const char *digits, size_t count) {
    if (count != 6 && count != 8) return false;
    int month = number_of(digits + 4, 2);
    int day = count == 8 ? number_of(digits + 6, 2) : 1;
    return starts_with_likely_year(digits) && month >= 1 && month <= 12 && day >= 1 && day <= 31;
}

const char *year_find_in_date(const char *text, int *year) {
    for (size_t count = 0; (count = next_digits(&text)); text += count) {
        if (!is_date(text, count)) continue;
        *year = number_of(text, YEAR_DIGITS);
        return text + count;
    }
    return NULL;
}

int year_only_in(const Texts *texts) {
    int only = 0;
    int year = 0;
    EACH (text, *texts)
        for (const char *at = year_find(*text, &year); at; at = year_find(at + YEAR_DIGITS, &year)) {
            if (only && year != only) return 0;
            only = year;
        }
    return only;
}

int year_at_end(Arena *arena, const char *text, const char **stem) {
    size_t end = strlen(text);
    if (g_str_has_suffix(text, "년")) end -= strlen("년");
    size_t start = end;
    while (start && g_ascii_isdigit(text[start - 1])) start--;
    if (end - start != YEAR_DIGITS) return 0;
    int year = number_of(text + start, YEAR_DIGITS);
    if (year < MIN_YEAR || year > MAX_YEAR) return 0;
    while (start && strchr("_-. ", text[start - 1])) start--;
    *stem = text_keyword(arena, arena_format(arena, "%.*s", (int)start, text));
    return year;
}
