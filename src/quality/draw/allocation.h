/* How many points each stratum gets.
 *
 * Most true change lies outside the mapped change, thinly spread over the large stable strata. Equal numbers in all
 * strata leave those with too few points to find it. So points go in proportion to area, and rare strata get a floor.
 */
#pragma once

#include "base/arena.h"

enum { DEFAULT_SHARED_POINTS = 1200, DEFAULT_LEAST_POINTS = 10, MOST_SAMPLE_POINTS = 100000 };

/* Each stratum with land gets its share of `shared_points`, or `least_points` if that is more. */
size_t *allocate_by_area(Arena *arena, const double *area_ha, size_t count, double shared_points, int least_points);
/* The same, with as many shared as makes the total exactly this. It must cover the floors. */
size_t *allocate_total(Arena *arena, const double *area_ha, size_t count, size_t total_points, int least_points);

/* A simple random sample is never surer than one in proportion to the strata, so these two are on the safe side. They
 * are for an area with this share of the land, and a half-width that is a share of that area. */
double points_for_precision(double land_share, double half_width_share, double z);
double precision_of_points(double land_share, double points, double z);
