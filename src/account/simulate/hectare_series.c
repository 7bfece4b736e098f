#include "account/simulate/hectare_series.h"

#include <string.h>

G_GNUC_NO_INLINE HectareSeries *hectare_series_find(HectareSeriesSet *set, SeriesKey key, int year) {
    size_t at = 0;
    while (at < set->count && set->items[at].key.bits < key.bits) at++;
    if (at < set->count && set->items[at].key.bits == key.bits) return &set->items[at];
    if (set->count == set->capacity) {
        set->items = arena_resize(set->arena, set->items, ++set->capacity, sizeof(HectareSeries));
        set->items[set->count].years = NEW(set->arena, double, set->year_count * set->values_per_year);
    }
    double *years = set->items[set->count].years;
    for (size_t i = set->count++; i > at; i--) set->items[i] = set->items[i - 1];
    set->items[at] = (HectareSeries){key, year, year, years};
    return &set->items[at];
}

void hectare_series_rewind(HectareSeriesSet *set, int year) {
    size_t kept = 0;
    EACH (series, *set) {
        int first = MAX(series->first_year, year);
        if (first <= series->last_year)
            memset(series->years + (size_t)first * set->values_per_year, 0,
                   (size_t)(series->last_year - first + 1) * set->values_per_year * sizeof(double));
        series->last_year = MIN(series->last_year, year - 1);
        if (series->first_year >= year) continue;
        HectareSeries moved = *series;
        *series = set->items[kept];
        set->items[kept++] = moved;
    }
    set->count = kept;
}
