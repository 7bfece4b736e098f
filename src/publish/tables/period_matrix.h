/* The matrix between any two years, for each region, as the yearly tables see the land. */
#pragma once

#include "account/model.h"

typedef struct {
    Texts names;      /* of the classes or categories */
    double **area_ha; /* for each region and, last, the whole area: [from][to] */
} PeriodMatrix;

/* Years count from the first map. */
bool period_matrix_make(const Model *model, Arena *arena, int from_year, int to_year, bool by_class,
                        PeriodMatrix *matrix);
