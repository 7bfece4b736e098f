/* What one hectare with a given history does in every year, averaged over the years in which it may have changed. */
#pragma once

#include "account/simulate/profile.h"
#include "land/series.h"

/* Years are added up in strides of one cache line. */
enum { STRIDE_YEARS = 8 };

static inline size_t strides_for(size_t years) {
    return (years + STRIDE_YEARS - 1) / STRIDE_YEARS;
}

/* A stretch of one series. Zeros before and after its values fill the strides that it touches. */
typedef struct {
    SeriesKey key;
    uint16_t first_year, year_count;
    uint32_t first_value;
} Column;

typedef struct {
    VECTOR(Column) columns;
    VECTOR(double) values;
} Columns;

/* Appends a column, and returns where its values go. */
double *columns_add(Arena *arena, Columns *columns, SeriesKey key, int first_year, int last_year);
/* Appends the history's place in the matrix of each interval, as series of this kind. */
void columns_add_matrices(Arena *arena, Columns *columns, SeriesKind kind, const uint8_t *history, int epoch_count);

static inline bool same_factors(const Model *model, const uint16_t *strata, const uint16_t *others) {
    return same_zone(strata, others) &&
           model->basis.factor_region[strata[REGION]] == model->basis.factor_region[others[REGION]];
}

/* For one thread. What it gives for a unit does not depend on the units that it had before. */
typedef struct Simulator Simulator;

Simulator *simulator_open(Arena *arena, const Model *model);
/* Appends the unit's columns. */
void simulator_run(Simulator *simulator, const Unit *unit, Columns *columns);

/* The same calculation, shown year by year for each share of the unit that changes at its own time. */
typedef void (*YearObserver)(void *state, double share, int year, const Hectare *hectare, const HectareFactors *factors,
                             const HectareYear *result);
void simulate_aloud(Arena *arena, const Model *model, const Unit *unit, YearObserver observer, void *state);

static inline double column_value(const Column *column, const double *values, int year) {
    return year >= column->first_year && year < column->first_year + column->year_count
               ? values[column->first_value + (uint32_t)(year - column->first_year)]
               : 0;
}
