/* Estimates from a stratified sample of points, whatever its strata are (Cochran 1977, Chapter 5; Stehman 2014).
 *
 * Each point stands for some land: with 40 points in a stratum of 1,000 ha, for 25 ha. If 10 of them were cleared, that
 * gives 250 ha of clearing. Points that are alike in all that matters are kept as one group. */
#pragma once

#include "base/arena.h"
#include "base/random.h"

#define Z_95 1.96

/* How many standard errors an interval reaches, at a confidence such as 90 %. */
double z_of_confidence(double confidence_pct);

typedef struct {
    size_t stratum;
    double point_count;
    /* Of the land that each of its points stands for: the sum, the sum of squares and the largest. */
    double area_ha, squares_ha2, largest_ha;
} PointGroup;

typedef struct {
    VECTOR(PointGroup) groups; /* in the order of their strata */
    double area_ha, point_count;
} SampleDesign;

/* `per_ha` has a value for each group: 1 or 0 to estimate an area. The total is their sum over all land. */
double design_total(const SampleDesign *design, const double *per_ha);
double design_variance(const SampleDesign *design, const double *per_ha);

typedef struct {
    double area_ha, low_ha, high_ha;
} AreaInterval;

/* The area of the groups that have a 1. Change is rare, and the usual symmetric interval misses it too often: a stratum
 * in which no point changed would count as certain. This is the gamma interval of Fay and Feuer (1997), which is wider
 * above, and allows for one more point with the largest weight. With many points, the two agree. */
AreaInterval design_interval(const SampleDesign *design, const double *is_counted, double z);

/* Each group's area in one random draw. The strata keep their areas, and totals have the variance above. */
void design_draw(const SampleDesign *design, Random *random, double *area_ha);
/* Each group's change of area in one of `count` replicates, where `count` is a power of 2. A total's squared changes
 * have its variance as their mean: exactly if there are no more groups than replicates, and else nearly. */
void design_replicate(const SampleDesign *design, size_t replicate, size_t count, double *change_ha);
