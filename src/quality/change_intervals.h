/* change_intervals.csv: the hectares that change between categories, each with its interval. */
#pragma once

#include "account/account.h"

/* What the interval of a row rests on. */
typedef enum { RESTS_ON_NOTHING, RESTS_ON_MAPS, RESTS_ON_POINTS } IntervalBasis;

/* The figure for the headline: the last interval's loss of forest or, where there is none, all its change. */
typedef struct {
    bool is_forest_loss;
    int from_year, to_year;
    AreaInterval area;
    double mapped_ha;
    IntervalBasis basis;
    bool is_wide; /* its high end is more than twice its low one */
} LatestChange;

typedef struct {
    Table *table; /* NULL where nothing is corrected or sampled */
    LatestChange latest;
} ChangeIntervals;

bool change_intervals_make(const Account *account, const MapSamples *samples, Arena *arena, ChangeIntervals *intervals);
/* The same table from the samples alone, for the periods that they label. */
Table *change_intervals_of_samples(Arena *arena, const MapSamples *samples, double confidence_pct);
