/* What sets the units of one trajectory apart: their stands, and their values of the mapped factors. Both are linear in
 * the trajectory's columns, so no unit is simulated for itself. */
#pragma once

#include "account/stands/spells.h"

/* The item of a SERIES_SHARED, whose `detail` is the statistic. */
enum { SHARED_HELD, SHARED_DUE };

/* The values of a mapped factor between which a unit's fluxes are taken to be linear. */
LevelSpan hectare_span(const Model *model, const Traits *traits, CellFactor factor);

/* For one thread. */
typedef struct Detailer Detailer;

/* `spells` and `trace` may be NULL. */
Detailer *detailer_open(Arena *arena, const Model *model, SpellTable *spells, FactorTrace *trace);
/* Call this before the others. The trajectory's columns must stay where they are. */
void detailer_enter(Detailer *detailer, const Trajectory *trajectory);
/* Appends what these of its units add to the trajectory's columns, for all their area. */
void detailer_add_columns(Detailer *detailer, const Unit *units, size_t count, Columns *columns);

/* What one hectare adds to a series of any class and origin: `weight` times `years`. */
typedef struct {
    SeriesKey key;
    const double *years;
    double weight;
} Detail;

typedef VECTOR(Detail) Details;

/* Like `detailer_enter`, for `detailer_of_unit`, whose details then hold only these years. */
void detailer_enter_years(Detailer *detailer, const Trajectory *trajectory, int first_year, int last_year);
/* They last until the next call. The unit's means may lie anywhere. */
const Details *detailer_of_unit(Detailer *detailer, const Unit *unit);
