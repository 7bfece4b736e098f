/* Yield curves (임분수확표): a stand's stock by its age. */
#pragma once

#include "sources/lookup.h"

typedef struct {
    const Parameter *parameter; /* NULL if the land has no curve */
    const double *stock;        /* by age, in the parameter's unit */
    int last_age;
    double site_index_m; /* 0 if the curve has none */
} YieldCurve;

/* Whether the land has one. No factor counts as used for that. */
bool curve_applies(const Ask *ask);
/* Between two site indices it lies in proportion, and beyond them it is the nearest. With none, give 0. */
YieldCurve curve_find(const Ask *ask, Arena *arena, double site_index_m);

static inline double curve_stock(const YieldCurve *curve, int age) {
    return curve->stock[CLAMP(age, 0, curve->last_age)];
}
