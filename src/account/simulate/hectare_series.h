/* A few series that one hectare's years are added to, and that can be wound back to an earlier year. */
#pragma once

#include "land/series.h"

typedef struct {
    SeriesKey key;
    int first_year, last_year; /* all other years are zero */
    double *years;
} HectareSeries;

/* In the order of their keys, whatever they held before. Beyond `count` they keep their memory, cleared. */
typedef struct {
    HectareSeries *items;
    size_t count, capacity;
    Arena *arena;
    size_t year_count, values_per_year;
} HectareSeriesSet;

/* Adds the series if it is new, which moves the others. */
HectareSeries *hectare_series_find(HectareSeriesSet *set, SeriesKey key, int year);
/* Clears this year and those after it. */
void hectare_series_rewind(HectareSeriesSet *set, int year);

/* The values of a key in a year. A key stays the same for years on end, so `*last` remembers where it was. */
static inline double *hectare_series_year(HectareSeriesSet *set, size_t *last, SeriesKey key, int year) {
    if (*last >= set->count || set->items[*last].key.bits != key.bits)
        *last = (size_t)(hectare_series_find(set, key, year) - set->items);
    HectareSeries *series = &set->items[*last];
    series->first_year = MIN(series->first_year, year);
    series->last_year = MAX(series->last_year, year);
    return series->years + (size_t)year * set->values_per_year;
}
