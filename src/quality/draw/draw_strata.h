/* The strata in which points are drawn.
 *
 * For one map they are its categories, and for two their transitions. For more, land that changes goes by the period of
 * its latest change, and the rest by its category. With a buffer, unchanged cells near a change are one more stratum:
 * that is where maps most often miss change. */
#pragma once

#include "correct/samples/strata.h"

typedef struct {
    const Ledger *ledger;
    VECTOR(Stratification) periods; /* each from one labelled year to the next; or the one map */
    size_t count;                   /* of the strata. The last is the buffer */
    double *area_ha;
    uint32_t *stratum_of_unit;
    uint64_t *near_change; /* a bit for each cell, in rows of whole words; NULL without a buffer */
} DrawStrata;

/* `years` are those of maps, in order. `place` names the results. */
bool draw_strata_make(Job *job, Arena *arena, const char *place, const Ledger *ledger, const Years *years,
                      bool by_class, int buffer_cells, DrawStrata *strata);
const char *draw_stratum_name(Arena *arena, const DrawStrata *strata, size_t stratum);
bool draw_stratum_changes(const DrawStrata *strata, size_t stratum);

/* A cell, or one unit's part of it. */
typedef struct {
    int column, row;
    uint32_t unit;
    size_t stratum;
    double area_ha;
} CellPart;

/* Visits all land, always in the same order. */
bool draw_strata_walk(Job *job, const DrawStrata *strata, void (*visit)(void *state, const CellPart *part),
                      void *state);
