#include "draft/dated_maps.h"

#include "geo/files/layer_files.h"

#include <stdlib.h>

void dated_maps_add(Arena *arena, DatedMaps *maps, DatedMap file, const Years *band_years) {
    if (!band_years->count) PUSH(arena, *maps, file);
    EACH (year, *band_years) {
        file.band++;
        file.year = *year;
        PUSH(arena, *maps, file);
    }
}

static int compare_maps(const void *left, const void *right) {
    const DatedMap *a = left;
    const DatedMap *b = right;
    if (a->year != b->year) return COMPARE(a->year, b->year);
    if (a->comes_last != b->comes_last) return COMPARE(a->comes_last, b->comes_last);
    return a->origin != b->origin ? COMPARE(a->origin, b->origin) : COMPARE(a->band, b->band);
}

void dated_maps_sort(DatedMaps *maps) {
    SORT(*maps, compare_maps);
}

bool dated_maps_are_rivals(const DatedMap *a, const DatedMap *b) {
    if (a == b || a->year != b->year) return false;
    return layer_files_coincide(a->file, b->file);
}
