#include "land/traits.h"

#include "base/limits.h"
#include "base/text.h"
#include "land/dates.h"

#include <math.h>
#include <string.h>

/* A level is a float's exponent with the first four bits of its fraction, so it is 3 to 6 % wide. */
enum { DROPPED_BITS = 19, FIRST_FULL_LEVEL = 2 };
static const float FIRST_LEVEL_END = 0.0625F;

static uint32_t leading_bits(float value) {
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits >> DROPPED_BITS;
}

uint16_t level_holding(float value) {
    if (value < FIRST_LEVEL_END) return 1;
    return (uint16_t)MIN(FIRST_FULL_LEVEL + leading_bits(value) - leading_bits(FIRST_LEVEL_END), LEVEL_COUNT - 1);
}

static float level_start(int level) {
    if (level < FIRST_FULL_LEVEL) return 0;
    uint32_t bits = (leading_bits(FIRST_LEVEL_END) + (uint32_t)(level - FIRST_FULL_LEVEL)) << DROPPED_BITS;
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

LevelSpan level_span(uint16_t level) {
    return (LevelSpan){level_start(level), level_start(level + 1)};
}

static bool read_within(const char *text, double most, double *number) {
    return text && text_to_number(text, number) && *number >= 0 && *number <= most;
}

bool ages_parse(const char *text, uint16_t *least_age, uint16_t *age_count) {
    g_autoptr(Arena) arena = arena_open();
    const char *last = text_capture(arena, "^[\\d.]+ ?(?:-|~|–) ?([\\d.]+) ?(?:년생|년)?$", text);
    const char *first = text_capture(arena, last ? "^[\\d.]+" : "^([\\d.]+) ?(?:년생|년)?$", text);
    double least = 0;
    double most = 0;
    if (!read_within(first, MAX_STAND_AGE, &least) || !read_within(last ? last : first, MAX_STAND_AGE, &most))
        return false;
    *least_age = (uint16_t)lround(least);
    *age_count = (uint16_t)(lround(most) - lround(least) + 1);
    return most >= least;
}

bool site_index_parse(const char *text, uint16_t *site_index_dm) {
    double metres = 0;
    if (!read_within(text, MAX_SITE_INDEX_M, &metres)) return false;
    *site_index_dm = (uint16_t)lround(metres * 10);
    return true;
}

bool loss_year_parse(const char *text, uint16_t *year) {
    g_autoptr(Arena) arena = arena_open();
    int number = 0;
    if (text_to_int(text_code(arena, text), 0, MOST_YEARS_FROM_2000, &number)) {
        *year = (uint16_t)(number ? 2000 + number : 0);
        return true;
    }
    *year = (uint16_t)date_year(text, ORDER_UNKNOWN);
    return *year;
}
