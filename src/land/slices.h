/* Histories for land that is known only from tables. The tables do not say which hectare changes, so the land that
 * has been longest in a class is taken to leave it first. */
#pragma once

#include "base/arena.h"
#include "land/land.h"

typedef struct {
    int from, to;
    double area_ha;
} Move;

typedef VECTOR(Move) Moves;

typedef struct {
    double area_ha;
    uint8_t *history;
} Slice;

typedef struct {
    int epoch_count, epochs_done;
    VECTOR(Slice) list; /* longest in its class first */
} Slices;

/* `area_ha` has an element for each class. */
Slices slices_start(Arena *arena, size_t epoch_count, const double *area_ha, size_t class_count);
/* Goes on to the next epoch. Land that no move takes stays as it is. */
void slices_move(Arena *arena, Slices *slices, const Moves *moves);
/* The least change that leads from one set of totals to the next. Classes of a category settle among themselves
 * first; what is left goes from each shrinking class to each growing one in proportion. */
Moves net_moves(Arena *arena, const LandClass *classes, size_t class_count, const double *before_ha,
                const double *after_ha);
