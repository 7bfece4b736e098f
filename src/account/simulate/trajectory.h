/* What one hectare with a given history does in every year, averaged over the years in which it may have changed. */
#pragma once

#include "account/simulate/columns.h"
#include "account/simulate/profile.h"
#include "account/stands/spells.h"

/* Whether two units of one history would have the same trajectory, but for their mapped factors' means. */
static inline bool same_setting(const Model *model, const Unit *a, const Unit *b) {
    const uint16_t *factor_region = model->basis.factor_region;
    return same_zone(a->strata, b->strata) && factor_region[a->strata[REGION]] == factor_region[b->strata[REGION]] &&
           !memcmp(a->traits.of, b->traits.of, SPECIES * sizeof *a->traits.of);
}

static inline bool same_hectare_means(const Traits *a, const Traits *b) {
    for (CellFactor factor = 0; factor < CELL_STOCK; factor++)
        if (a->means[factor] != b->means[factor]) return false;
    return true;
}

/* For one thread. What it gives for a unit does not depend on the units that it had before. */
typedef struct Simulator Simulator;

/* With a table of spells, it also gives the columns that stand for those. */
Simulator *simulator_open(Arena *arena, const Model *model, SpellTable *spells);
/* Appends the unit's columns. */
void simulator_run(Simulator *simulator, const Unit *unit, Columns *columns);

/* The same calculation, shown year by year for each share of the unit that changes at its own time. */
typedef void (*YearObserver)(void *state, double share, int year, const Hectare *hectare, const HectareFactors *factors,
                             const HectareYear *result);
void simulate_aloud(Arena *arena, const Model *model, const Unit *unit, YearObserver observer, void *state);
