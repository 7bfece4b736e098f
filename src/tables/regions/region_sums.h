/* A region with no figure of its own takes the sum of its parts, which must then all be there. */
#pragma once

#include "land/places.h"
#include "tables/regions/figures.h"

/* One series in one year. */
typedef struct {
    const Figures *figures;
    const Rollup *rollup;
    const Figure *const *before; /* by node: its figure in the series' year before; or NULL */
    const Places *places;
    const char *what; /* for messages */
} RegionSum;

/* A doubt if the node `whole` lacks a part that it had, has a new one, or lacks districts. `some` is one of its parts.
 */
bool region_sum_check(const RegionSum *sum, int whole, const Figure *some);
