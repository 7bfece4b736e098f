/* Few kinds of stand lie behind many land units, so each is grown once and kept. One store serves one thread. */
#pragma once

#include "account/stands/spells.h"
#include "sources/stand/stand.h"

typedef struct {
    unsigned figures;     /* a bit for each that is not zero throughout */
    const double *years;  /* of those, one after another */
    const int *statistic; /* as in StandYears, if the model measures stands */
} GrownStand;

/* A unit's stand is the sum of these, times their weights: itself alone or, with rasters of biomass, stands at the
 * ends of its levels. */
typedef struct {
    GrownStand stand;
    double weight;
} WeighedStand;

enum { MOST_WEIGHED_STANDS = 1 + CELL_FACTOR_COUNT - CELL_STOCK };

typedef struct GrownStore GrownStore;

/* `trace` may be NULL. */
GrownStore *grown_store_open(Arena *arena, const Model *model, FactorTrace *trace);
/* Returns how many there are. They last until the next call. */
size_t grown_store_get(GrownStore *store, const Unit *unit, const KnownSpell *spell, WeighedStand *stands);

/* The figure is one of the stand's. */
static inline const double *grown_figure(const GrownStand *stand, StandFigure figure, int year_count) {
    return stand->years + (ptrdiff_t)__builtin_popcount(stand->figures & ((1U << figure) - 1)) * year_count;
}
