/* `toji factors`: the rows that apply to some land. */
#pragma once

#include "factors/factors.h"

typedef struct {
    FactorQuery query;          /* a selector that it leaves open may have any value */
    const Parameter *parameter; /* NULL for all */
    int year;                   /* 0 for all */
    bool with_losers;           /* rows that never win are listed too */
} FactorFilter;

Table *factors_list(Arena *arena, const Factors *factors, const FactorFilter *filter);
