#include "ledger/unit_list.h"

#include <stdlib.h>
#include <string.h>

void units_add_slices(Arena *arena, Units *units, const uint16_t *strata, const Slices *slices) {
    EACH (slice, slices->list) {
        Unit unit = {.area_ha = slice->area_ha, .history = slice->history};
        memcpy(unit.strata, strata, sizeof unit.strata);
        PUSH(arena, *units, unit);
    }
}

void units_add_totals(Arena *arena, Units *units, const uint16_t *strata, const Ledger *ledger, const double *area_ha) {
    size_t classes = ledger->classes.count;
    Slices slices = slices_start(arena, ledger->years.count, area_ha, classes);
    for (size_t epoch = 1; epoch < ledger->years.count; epoch++) {
        g_autoptr(Arena) scratch = arena_open();
        Moves moves = net_moves(scratch, ledger->classes.items, classes, area_ha + (epoch - 1) * classes,
                                area_ha + epoch * classes);
        slices_move(arena, &slices, &moves);
    }
    units_add_slices(arena, units, strata, &slices);
}

static int compare_traits(const Unit *a, const Unit *b, Trait first, Trait end) {
    for (Trait trait = first; trait < end; trait++)
        if (a->traits.of[trait] != b->traits.of[trait]) return COMPARE(a->traits.of[trait], b->traits.of[trait]);
    return 0;
}

static int compare_units(const void *left, const void *right, void *epoch_count) {
    const Unit *a = left;
    const Unit *b = right;
    for (int stratum = REGION + 1; stratum < STRATUM_COUNT; stratum++)
        if (a->strata[stratum] != b->strata[stratum]) return COMPARE(a->strata[stratum], b->strata[stratum]);
    int sign = compare_traits(a, b, 0, SPECIES);
    if (!sign) sign = memcmp(a->history, b->history, *(const size_t *)epoch_count);
    if (!sign) sign = memcmp(&a->past, &b->past, sizeof a->past);
    if (!sign) sign = COMPARE(a->strata[REGION], b->strata[REGION]);
    if (!sign) sign = compare_traits(a, b, SPECIES, TRAIT_COUNT);
    return sign ? sign : COMPARE(a->area_ha, b->area_ha);
}

void units_sort(Units *units, size_t epoch_count) {
    if (units->count) qsort_r(units->items, units->count, sizeof(Unit), compare_units, &epoch_count);
}
