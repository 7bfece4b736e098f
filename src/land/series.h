/* Numbers by year, under keys that say what they are. A hectare's history and a region's account both take this form.
 */
#pragma once

#include "base/keyset.h"
#include "land/land.h"

/* With what each kind uses of the key. */
typedef enum {
    /* Of a class and its origin: */
    SERIES_AREA,        /* ha; `detail` is the zone */
    SERIES_STOCK,       /* t C of the pool `item` */
    SERIES_FLUX,        /* t of the gas of `item`; a removal is negative */
    SERIES_CLEARED,     /* t C of biomass lost on entering the class from the class `detail` */
    SERIES_AT_STAKE,    /* t C that `forest_change: degrade` would take */
    SERIES_MISSING,     /* ha on which some items are NE: `detail` is the word numbered `item` of their set */
    SERIES_WITHOUT_AGE, /* ha that cannot follow their curve */
    SERIES_BURNT,       /* ha that a layer of fires shows, as the activity of `item` */
    SERIES_ALLOCATED,   /* like FLUX, but known by region. Class 0 is no land, and `detail` then its category */
    SERIES_STOCK_TAKEN, /* t C of biomass that allocated losses have taken and that has not grown back */
    SERIES_LACKING,     /* ha, or 1 without land, on which the allocated `item` is NE */
    /* Of a region: */
    SERIES_ANNUAL,    /* ha from the category `origin` to the category `item` */
    SERIES_WINDOW,    /* the same over the transition period that ends in the year, or since the first map */
    SERIES_MAPS,      /* ha from `class_index` to the class `item`; indexed by the later epoch, not by year */
    SERIES_INCLUDED,  /* t CO2 of `item` that mapped clearing already counts */
    SERIES_CORRECTED, /* like MAPS, after corrections */
    SERIES_MEMO,      /* as sources/memo.h says */
    /* On the way to those, in account/stands/: */
    SERIES_SPELL,
    SERIES_SHARED,
    SERIES_AGE,
} SeriesKind;

typedef union {
    struct {
        uint8_t kind, class_index, origin, item;
        uint32_t detail;
    };
    uint64_t bits;
} SeriesKey;

static inline SeriesKey series_key(SeriesKind kind, int class_index, int origin, int item, uint32_t detail) {
    return (SeriesKey){{(uint8_t)kind, (uint8_t)class_index, (uint8_t)origin, (uint8_t)item, detail}};
}

/* Whether it follows from the histories of one class and origin. */
static inline bool series_is_simulated(SeriesKey key) {
    return key.kind == SERIES_AREA || key.kind == SERIES_STOCK || key.kind == SERIES_FLUX ||
           key.kind == SERIES_CLEARED || key.kind == SERIES_AT_STAKE || key.kind == SERIES_MISSING ||
           key.kind == SERIES_WITHOUT_AGE || key.kind == SERIES_BURNT;
}

/* The strata that come from a short list. */
static inline uint32_t zone_pack(const uint16_t *strata) {
    return (uint32_t)strata[CONTINENT] << 28 | (uint32_t)strata[FOREST_CONDITION] << 24 | (uint32_t)strata[SOIL] << 16 |
           (uint32_t)strata[CLIMATE] << 8 | strata[ECOZONE];
}

static inline void zone_unpack(uint32_t zone, uint16_t *strata) {
    strata[CONTINENT] = (uint8_t)(zone >> 28);
    strata[FOREST_CONDITION] = zone >> 24 & 15;
    strata[SOIL] = (uint8_t)(zone >> 16);
    strata[CLIMATE] = (uint8_t)(zone >> 8);
    strata[ECOZONE] = (uint8_t)zone;
}

typedef struct {
    SeriesKey key;
    double *years; /* never moves */
} Series;

typedef struct {
    KeySet keys;
    VECTOR(Series) list;
    size_t year_count;
} SeriesSet;

void series_set_init(SeriesSet *set, Arena *arena, int year_count);
/* The key must be new. */
void series_set_adopt(SeriesSet *set, Series series);
/* NULL if absent. */
const double *series_find(const SeriesSet *set, SeriesKey key);

/* A new series is all zeros. */
double *series_of(SeriesSet *set, SeriesKey key);

/* The areas of a set by class and origin, over all zones, each under its `series_land_key`. */
SeriesSet series_land_areas(Arena *arena, const SeriesSet *region);

static inline SeriesKey series_land_key(SeriesKey key) {
    return series_key(SERIES_AREA, key.class_index, key.origin, 0, 0);
}
