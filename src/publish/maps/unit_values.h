/* A few numbers for every land unit: in memory if the budget allows, and otherwise in a mapped scratch file. */
#pragma once

#include "base/job.h"
#include "geo/cog.h"
#include "land/traits.h"

/* How much a band rises with a cell's value of a factor, which is the ledger's `raster`th. */
typedef struct {
    CellFactor factor;
    size_t raster, band;
} Slope;

typedef struct {
    Slope list[CELL_FACTOR_COUNT * COG_MOST_BANDS];
    size_t count;
} Slopes;

/* A unit has a number for each band, as it is where every factor is 0, and then one for each slope. */
typedef struct {
    float *values; /* unit 0, which is no land, is NaN */
    size_t unit_count, width, band_count;
    Slopes slopes;
    bool is_intensive; /* like an age, so that a split cell takes its largest part's */
    /* Units whose values one thread may have in memory at once. After going through them it lets them go. */
    size_t units_at_once;
    size_t mapped_bytes;
} UnitValues;

/* `slopes` may be NULL. */
UnitValues *unit_values_open(Job *job, Arena *arena, size_t unit_count, size_t band_count, const Slopes *slopes);
void unit_values_let_go(const UnitValues *values, size_t first_unit, size_t count);

static inline float *unit_values_of(const UnitValues *values, size_t unit) {
    return values->values + unit * values->width;
}

/* A band of the unit, on land with these values of the factors. */
static inline double unit_value_at(const UnitValues *values, size_t unit, size_t band, const float *factors) {
    const float *own = unit_values_of(values, unit);
    double value = own[band];
    for (size_t i = 0; i < values->slopes.count; i++)
        if (values->slopes.list[i].band == band)
            value += (double)own[values->band_count + i] * factors[values->slopes.list[i].factor];
    return value;
}
