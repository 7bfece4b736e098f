/* Land units in memory, merged by their strata, traits and histories, so that land can be moved from one history to
 * another. */
#pragma once

#include "base/keyset.h"
#include "correct/error/true_histories.h"

typedef struct {
    double first_ha, area_ha; /* when it was gathered, and now */
} UnitArea;

typedef struct {
    double first[CELL_FACTOR_COUNT], now[CELL_FACTOR_COUNT];
} UnitMeans;

typedef struct {
    KeySet keys;
    VECTOR(UnitArea) areas;
    VECTOR(UnitMeans) means; /* if the ledger has rasters of factors */
} RegionUnits;

typedef struct {
    const Ledger *ledger;
    Arena *arena;
    RegionUnits *regions;
    size_t count;
} LandSet;

LandSet land_set_make(Arena *arena, const Ledger *ledger);
/* Adds the true histories of the units, or of the ledger's if `units` is empty, with their gaps bridged. Refuses more
 * than MAX_ADJUSTED_UNITS. */
bool land_set_gather(LandSet *set, const Units *units, const Posterior *posterior);
/* The area may be negative. */
void land_set_add(LandSet *set, const Unit *unit);
/* Its history lasts until land is next added. */
Unit land_set_unit(const LandSet *set, size_t region, size_t index);

/* Some regions: those marked or, with no marks, one. */
typedef struct {
    const bool *marked;
    size_t region;
} Scope;

static inline bool scope_has(Scope scope, size_t region) {
    return scope.marked ? scope.marked[region] : scope.region == region;
}

Scope scope_of_all(const LandSet *set);
/* [epoch][class] */
double *land_set_class_areas(const LandSet *set, Arena *arena, Scope scope);

enum { UNFIT = -1, RANK_COUNT = 8 };

typedef struct {
    /* Land of rank 0 is taken first, and land that is UNFIT never. */
    int (*rank)(const void *state, const Unit *unit);
    /* Gets what was taken of a unit, and may add it back with another history. */
    void (*receive)(const void *state, const Unit *taken);
    const void *state;
} Taker;

/* Takes so much land, the same share of each unit of a rank. Returns how much it could not find. */
double land_set_take(LandSet *set, Scope scope, double area_ha, const Taker *taker);

/* In the ledger's order: all the land, or only what was added and taken since it was gathered. */
Units land_set_units(const LandSet *set, Arena *arena, bool only_differences);
