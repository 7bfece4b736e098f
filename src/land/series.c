#include "land/series.h"

void series_set_init(SeriesSet *set, Arena *arena, int year_count) {
    *set = (SeriesSet){.year_count = (size_t)year_count};
    keyset_init(&set->keys, arena, 1);
}

void series_set_adopt(SeriesSet *set, Series series) {
    keyset_add(&set->keys, &series.key.bits);
    PUSH(set->keys.arena, set->list, series);
}

double *series_of(SeriesSet *set, SeriesKey key) {
    uint32_t number = keyset_add(&set->keys, &key.bits);
    if (number == set->list.count)
        PUSH(set->keys.arena, set->list, (Series){key, NEW(set->keys.arena, double, set->year_count)});
    return set->list.items[number].years;
}

const double *series_find(const SeriesSet *set, SeriesKey key) {
    uint32_t held = set->keys.slots[keyset_slot(&set->keys, &key.bits)];
    return held ? set->list.items[held - 1].years : NULL;
}

SeriesSet series_land_areas(Arena *arena, const SeriesSet *region) {
    SeriesSet areas;
    series_set_init(&areas, arena, (int)region->year_count);
    EACH (series, region->list) {
        if (series->key.kind != SERIES_AREA) continue;
        double *sum = series_of(&areas, series_land_key(series->key));
        for (size_t year = 0; year < region->year_count; year++) sum[year] += series->years[year];
    }
    return areas;
}
