#include "land/dates.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

const char *const DATE_ORDER_NAMES[] = {"ymd", "dmy", "mdy", NULL};

#define MONTHS "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"

enum { SEVERAL_YEARS = -1 };

/* A run of digits, or a month's name. */
typedef struct {
    int number;
    size_t digit_count; /* 0 for a name */
} DatePart;

typedef VECTOR(DatePart) DateParts;

/* Adds one more reading to those so far. Either may be 0, for none. */
static int agree(int so_far, int year) {
    if (!so_far) return year;
    if (!year) return so_far;
    return so_far == year ? year : SEVERAL_YEARS;
}

static bool is_year(int number) {
    return number >= MIN_YEAR && number <= MAX_YEAR;
}

static bool is_month_and_day(int month, int day) {
    return month >= 1 && month <= 12 && day >= 1 && day <= 31;
}

/* Of three parts, of which none has more than two digits. */
static int short_year(const DatePart *parts, DateOrder order) {
    static const struct {
        int year, month, day;
    } PLACES[] = {[ORDER_YMD] = {0, 1, 2}, [ORDER_DMY] = {2, 1, 0}, [ORDER_MDY] = {2, 0, 1}};
    int found = 0;
    for (DateOrder tried = ORDER_YMD; tried <= ORDER_MDY; tried++) {
        DatePart year = parts[PLACES[tried].year];
        DatePart day = parts[PLACES[tried].day];
        if ((order && order != tried) || year.digit_count != 2 || !day.digit_count) continue;
        if (!is_month_and_day(parts[PLACES[tried].month].number, day.number)) continue;
        found = agree(found, year.number + (year.number <= MOST_YEARS_FROM_2000 ? 2000 : 1900));
    }
    return found;
}

/* YYYYMM, or three pairs of digits. */
static int year_of_six_digits(int number, DateOrder order) {
    const DatePart pairs[] = {{number / 10000, 2}, {number / 100 % 100, 2}, {number % 100, 2}};
    bool may_be_month = !order && is_year(number / 100) && is_month_and_day(number % 100, 1);
    return agree(may_be_month ? number / 100 : 0, short_year(pairs, order));
}

/* YYYYMMDD, where 00 is an unknown month or day; YYYYDDD; or DDMMYYYY or MMDDYYYY, which as a number has lost any 0 at
 * its start. */
static int year_of_long_number(DatePart part, DateOrder order) {
    int number = part.number;
    int leading = part.digit_count == 8 ? number / 10000 : number / 1000;
    bool leads = part.digit_count == 8 ? number / 100 % 100 <= 12 && number % 100 <= 31 : number % 1000 <= 366;
    leads &= is_year(leading) && (!order || order == ORDER_YMD);
    int first = number / 1000000;
    int second = number / 10000 % 100;
    bool trails = is_month_and_day(first, second) || is_month_and_day(second, first);
    trails &= is_year(number % 10000) && order != ORDER_YMD;
    return agree(leads ? leading : 0, trails ? number % 10000 : 0);
}

/* As in 2015/16, which runs over the new year. */
static bool is_season(const DateParts *parts) {
    const DatePart *part = parts->items;
    return parts->count == 2 && part[0].digit_count == 4 && part[1].digit_count == 2 &&
           part[1].number == (part[0].number + 1) % 100;
}

static int year_of_parts(const DateParts *parts, DateOrder order) {
    if (parts->count == 1 && parts->items->digit_count == 6) return year_of_six_digits(parts->items->number, order);
    if (!order && is_season(parts)) return SEVERAL_YEARS;
    int found = 0;
    EACH (part, *parts) {
        if (part->digit_count <= 2 && part->number <= 31) continue;
        int year = 0;
        if (part->digit_count == 4 && is_year(part->number)) year = part->number;
        if (part->digit_count >= 7) year = year_of_long_number(*part, order);
        found = agree(found, year ? year : SEVERAL_YEARS);
    }
    bool is_short = parts->count == 3;
    EACH (part, *parts) is_short &= part->digit_count <= 2;
    return is_short ? short_year(parts->items, order) : found;
}

static char *without(Arena *arena, const char *pattern, const char *text) {
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    return arena_take(arena, g_regex_replace_literal(regex, text, -1, 0, " ", 0, NULL));
}

/* False if the text holds anything that a date does not. */
static bool split_date(Arena *arena, const char *text, DateParts *parts) {
    static const char NO_BEARING[] =
        "T?\\d\\d?:\\d\\d(?::\\d\\d(?:\\.\\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|GMT|KST)?"
        "(?:[-+]\\d\\d(?::?\\d\\d)?$)?|(?<=^\\d{8})T?\\d{4}(?:\\d\\d)?Z?$|"
        "\\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\\d)(?:st|nd|rd|th)\\b|년도|년|월|일";
    const char *at = without(arena, NO_BEARING, text);
    while (*(at += strspn(at, " -/.,_~"))) {
        DatePart part = {.digit_count = strspn(at, "0123456789")};
        const char *name = part.digit_count ? NULL : text_capture(arena, "^(?:" MONTHS ")[a-z]*", at);
        if (part.digit_count > 8 || (!part.digit_count && !name)) return false;
        part.number = name ? 1 : (int)g_ascii_strtoll(at, NULL, 10); /* any month will do */
        at += name ? strlen(name) : part.digit_count;
        PUSH(arena, *parts, part);
    }
    return true;
}

int date_year(const char *text, DateOrder order) {
    g_autoptr(Arena) arena = arena_open();
    DateParts parts = {0};
    if (*text == '-' || !split_date(arena, text, &parts)) return 0;
    int year = year_of_parts(&parts, order);
    return MAX(year, 0);
}
