/* Map accuracy and error-adjusted areas from a stratified sample. The estimators are those of Stehman (2014). Where the
 * strata are the map's classes, they are those of Olofsson et al. (2014). A label is a class, or a transition. */
#pragma once

#include "base/names.h"
#include "io/table.h"
#include "land/sample_design.h"

/* The sample of one map, or of one period. */
typedef struct {
    int from_year, to_year; /* the same for one map; 0 if they are not known */
    Names labels;
    double *mapped_ha; /* for each label; 0 for one that only the reference has */
    SampleDesign design;
    size_t *map_labels, *reference_labels; /* of each group of points */
    bool has_map_labels;                   /* without them there are areas, but no accuracies */
} ErrorMatrix;

typedef VECTOR(ErrorMatrix) ErrorMatrices;

/* Olofsson's Equation 9. */
double adjusted_ha(const ErrorMatrix *matrix, size_t label);
/* The variance of the sum of each label's adjusted area times its weight. With one weight of 1, Equation 10 squared. */
double adjusted_variance(const ErrorMatrix *matrix, const double *weights);
/* One draw of all adjusted areas. They keep the total, and have the means and variances above. */
void adjusted_draw(const ErrorMatrix *matrix, Random *random, double *area_ha);
/* The area of the labels that have a 1. */
AreaInterval adjusted_interval(const ErrorMatrix *matrix, const double *is_counted, double z);

/* adjusted_areas.csv and error_matrix.csv. */
Table *accuracy_table(Arena *arena, const ErrorMatrices *matrices, double confidence_pct);
Table *error_matrix_table(Arena *arena, const ErrorMatrices *matrices);
