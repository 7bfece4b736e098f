/* The factors of stands, looked up as they are needed, so that no other counts as used. One set serves one thread. */
#pragma once

#include "sources/land/biomass.h"
#include "sources/stand/curve.h"

enum { NO_STATISTIC = -1 };

/* A series of stocks that is shared out among the stands, in a year. */
typedef struct {
    double t_c_per_unit;
    double mean; /* in its own unit; NaN if the stands are only to add up to what they would without their losses */
} StatisticYear;

/* Of one class, origin and place, with one species and site index. */
typedef struct {
    Site site;
    Traits traits;
    bool has_curve;
    int statistic; /* a number for the series, or NO_STATISTIC */
    /* By year; each is NULL until it is asked for. */
    const StatisticYear *statistic_years;
    const BiomassFactors *tables;
    const double *curve_t_c_per_unit;
    YieldCurve curve;
} StandFactors;

typedef struct {
    Arena *arena;
    Lookup *lookup;
    int year_count;
    KeySet keys;
    VECTOR(StandFactors *) known;
} StandFactorSet;

void stand_factor_set_init(StandFactorSet *set, Arena *arena, Lookup *lookup, int year_count);
StandFactors *stand_factors_get(StandFactorSet *set, const uint16_t *strata, const Traits *traits,
                                const LandClock *clock);
Ask stand_ask(StandFactorSet *set, StandFactors *factors, int year);
const BiomassFactors *stand_tables(StandFactorSet *set, StandFactors *factors);
/* Fills in the curve and its carbon. The factors have one. */
void stand_load_curve(StandFactorSet *set, StandFactors *factors);
/* What the raster's value of 1 is in t C/ha; NaN for want of a factor. */
double stand_mapped_t_c_per_unit(StandFactorSet *set, StandFactors *factors, int year);

/* The series with that number. */
const Factor *statistic_factor(const Factors *factors, int statistic);
/* Whether the factor is a series that the stands of this account must add up to. */
bool statistic_binds(const StandBasis *stands, const Factor *factor);
