/* The yearly figures of some land, as stretches of series that are quick to add up. */
#pragma once

#include "account/simulate/hectare_series.h"
#include "ledger/ledger.h"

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

/* Appends the years that are not zero, which lie `apart` values from one another. */
void columns_add_nonzero(Arena *arena, Columns *columns, SeriesKey key, const double *years, size_t apart, int first,
                         int last);

static inline double column_value(const Column *column, const double *values, int year) {
    return year >= column->first_year && year < column->first_year + column->year_count
               ? values[column->first_value + (uint32_t)(year - column->first_year)]
               : 0;
}

/* The units of a trajectory that lie in one region, with what their stands and factors add to its columns. */
typedef struct {
    const Unit *units;
    size_t unit_count;
    const Column *columns; /* for all their area, and not per hectare */
    size_t column_count;
    const double *values;
} Portion;

/* Neighbouring units that share a history and the rows that their factors come from. */
typedef struct {
    const Unit *units;
    size_t unit_count, first_id;
    const Column *columns;
    size_t column_count;
    const double *values;
    /* In a model with details, the columns leave out the stands' biomass, and have each mapped factor at the low end of
     * its span. The high columns have it at the other end. */
    LevelSpan spans[CELL_STOCK];
    const Column *high_columns;
    size_t high_column_count;
    const Portion *portions;
    size_t portion_count;
} Trajectory;
