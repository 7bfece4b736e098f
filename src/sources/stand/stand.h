/* The biomass of one hectare of a stand through a spell: by its age, its curve, its losses and a raster of stocks. */
#pragma once

#include "sources/stand/spell.h"
#include "sources/stand/stand_factors.h"

/* Each is a figure for every year. Carbon is in t C, and gases are in tonnes. */
typedef enum {
    STAND_STOCK,
    STAND_NET_LOSS, /* all but what is felled or burnt; growth is negative */
    STAND_FELLED,
    STAND_BURNT,
    STAND_DEGRADED,
    STAND_AT_STAKE,
    STAND_FIRE_CH4,
    STAND_FIRE_N2O,
    STAND_BURNT_HA,
    /* Shares of the hectare on which something is NE. */
    STAND_STOCK_UNKNOWN,
    STAND_FLUX_UNKNOWN,
    STAND_FIRE_UNKNOWN,
    STAND_WITHOUT_AGE, /* the share that would follow a curve if a layer gave its age */
    /* The share whose age is known, and that share times its age. */
    STAND_AGED,
    STAND_AGE,
    /* In the unit of its statistic: what it holds, and its part of what all stands must hold. */
    STAND_HELD,
    STAND_DUE,
    STAND_FIGURE_COUNT
} StandFigure;

typedef struct {
    double *of[STAND_FIGURE_COUNT];
    int *statistic; /* in each year, or NO_STATISTIC */
} StandYears;

/* All its figures lie in one block. */
StandYears stand_years_make(Arena *arena, int year_count);

typedef struct {
    StandFactorSet *factors;
    const HectareRules *rules;
    const uint16_t *strata;
    const Traits *traits;
    const Spell *spell;
} Stand;

/* Replaces the figures with the mean over the ages that the stand may have. */
void stand_grow(const Stand *stand, StandYears *years);
/* Leaves out the traits that make no difference in the spell, so that stands which are alike are seen to be. */
void stand_simplify(const Basis *basis, const Spell *spell, Traits *traits);
/* Under which the scales of a statistic are kept. */
SeriesKey stand_scale_key(int statistic);
