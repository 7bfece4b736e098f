/* What layers say of a piece of land beside its classes and strata: its stand, its losses and its own factors. */
#pragma once

#include "land/land.h"

/* The factors that a raster may give cell by cell. Those of biomass come last. */
typedef enum { CELL_DEAD_WOOD, CELL_LITTER, CELL_SOIL, CELL_STOCK, CELL_GROWTH, CELL_FACTOR_COUNT } CellFactor;

/* Each is a small number, and 0 where nothing is known. Land units sort by those before SPECIES, then by history and
 * region, and then by the rest, which bear on biomass alone. */
typedef enum {
    FELLING_YEAR,
    FIRE_YEAR,
    DEAD_WOOD_LEVEL,
    LITTER_LEVEL,
    SOIL_LEVEL,
    SPECIES,   /* its number among the names, of which the first is "" */
    LEAST_AGE, /* in the year of the layer of ages */
    AGE_COUNT, /* how many ages the stand may have, from the least on */
    SITE_INDEX_DM,
    STOCK_LEVEL,
    GROWTH_LEVEL,
    TRAIT_COUNT
} Trait;

typedef struct {
    uint16_t of[TRAIT_COUNT];
    float means[CELL_FACTOR_COUNT]; /* over the land's cells; 0 where the level is */
} Traits;

/* The names of species are kept like those of a stratum, after them. */
enum { SPECIES_NAMES = STRATUM_COUNT, NAME_LIST_COUNT };

static inline Trait level_trait(CellFactor factor) {
    return (Trait)(factor < CELL_STOCK ? DEAD_WOOD_LEVEL + factor : STOCK_LEVEL + (factor - CELL_STOCK));
}

/* A level is a narrow band of a factor's values, across which fluxes are taken to be linear. The last ends at 16,384.
 */
enum { LEVEL_COUNT = 290 };

typedef struct {
    float low, high;
} LevelSpan;

/* From 1. The value is not negative. */
uint16_t level_holding(float value);
LevelSpan level_span(uint16_t level);

/* How far along the span a value lies. */
static inline double span_share(LevelSpan span, float value) {
    return ((double)value - span.low) / ((double)span.high - span.low);
}

/* Biomass has caps and floors, so its land units are told apart by level. Any other factor's level is always 1. */
static inline bool factor_has_levels(CellFactor factor) {
    return factor >= CELL_STOCK;
}

/* "35", "31-40" or "31~40년". */
bool ages_parse(const char *text, uint16_t *least_age, uint16_t *age_count);
/* In metres. 0 is none. */
bool site_index_parse(const char *text, uint16_t *site_index_dm);
/* A year, a date, or a number up to 69 that counts from 2000. 0 is none. */
bool loss_year_parse(const char *text, uint16_t *year);
