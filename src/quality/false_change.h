/* How much of the mapped change is probably false, judged without a model: by how often a later map undoes it.
 *
 * An error makes two changes, one into the wrong class and one back. So among changes that have enough later maps to
 * be undone in, the false ones are twice those that are undone. */
#pragma once

#include "account/simulate/walk.h"

/* Changes of category, in hectares summed over the intervals. */
typedef struct {
    const Model *model;
    double changed_ha;
    double within_returns_ha;         /* from leaving a category up to coming back to it */
    double followed_ha, undone_ha;    /* with a later map; and undone by one */
    double early_ha, early_undone_ha; /* the same, in the first half of the series */
    double net_ha[CATEGORY_COUNT];    /* from the first map to the last */
} Reversals;

/* A change that is undone later than this, and not by the next two maps, is taken to be real. */
enum { REVERSAL_YEARS = 20 };
/* Maps look noisy if more of their change than this is probably false. */
#define MOST_FALSE_SHARE 0.2

/* A visitor for the account's walk, whose state is the Reversals. */
void reversals_visit(void *state, const Trajectories *batch, size_t lane, size_t lane_count);
/* NaN where nothing can be said: with two maps, without change, or without maps. */
double false_change_share(const Reversals *reversals);
