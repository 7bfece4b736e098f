/* Map accuracy and error-adjusted areas from a stratified sample: Olofsson et al. (2014), Equations 1 to 11.
 * Plain arrays; a label is a class, or a transition. */
#pragma once

#include "base/names.h"
#include "base/random.h"
#include "io/table.h"

#define Z_95 1.96

typedef struct {
    Names labels;
    double *mapped_ha; /* for each label; 0 for one that only the reference has */
    double *counts;    /* [map label][reference label] */
} ErrorMatrix;

double stratum_samples(const ErrorMatrix *matrix, size_t mapped);
/* Equation 9. */
double adjusted_ha(const ErrorMatrix *matrix, size_t label);
/* The variance of the sum of each label's adjusted area times its weight. With one weight of 1, Equation 10 squared. */
double adjusted_variance(const ErrorMatrix *matrix, const double *weights);
/* One draw of all adjusted areas. They keep the total, and have the means and variances above. */
void adjusted_draw(const ErrorMatrix *matrix, Random *random, double *area_ha);

/* class, mapped_ha, samples, area_ha, se_ha, ci95_ha, and the three accuracies with their intervals. */
Table *accuracy_table(Arena *arena, const ErrorMatrix *matrix);
/* map_class, reference_class, samples, area_share, area_ha. */
Table *error_matrix_table(Arena *arena, const ErrorMatrix *matrix);
