/* The one operation chosen between two coordinate systems, and moving points by it. */
#pragma once

#include "geo/crs.h"

typedef struct {
    const char *pipeline; /* NULL where nothing is to be done */
    const char *description;
    double accuracy_m; /* negative if unknown */
} Operation;

/* PROJ's best operation for a box in `from`. It then serves all of a layer, so that no seam runs through it. */
bool operation_choose(Job *job, const char *source, const Crs *from, const Crs *to, Box box, Operation *operation);
/* The same, for a place given as by `box_in_degrees`. */
bool operation_choose_at(Job *job, const char *source, const Crs *from, const Crs *to, Box degrees,
                         Operation *operation);
/* Longitudes from Greenwich, which may pass 180, and latitudes. Empty if no part of the box is on the earth. */
Box box_in_degrees(Job *job, const Crs *crs, Box box);

/* An operation made ready for one thread. NULL does nothing. */
typedef struct Projector Projector;

Projector *projector_open(Arena *arena, const Operation *operation);
/* Moves points in place. One that cannot be moved becomes infinite. `stride` is in doubles. */
void projector_move(Projector *projector, bool forward, double *x, double *y, size_t stride, size_t count);
/* The box around what can be moved of a box. */
Box projector_move_box(Projector *projector, bool forward, Box box);
/* The same into a system that has a turn: the box is unbroken across the antimeridian, and takes in a pole. */
Box projector_move_box_on_globe(Projector *projector, Box box, double turn);
