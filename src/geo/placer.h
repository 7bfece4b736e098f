/* Bringing a file's polygons into the grid's coordinates, on one thread.
 *
 * An edge is straight in the file's own system, so it gains points where it bends. A projection fails or tears far
 * from its home, so a large shape is first cut to the grid's surroundings. Longitudes follow the grid's. */
#pragma once

#include "geo/layer_file.h"
#include "geo/shape.h"

typedef struct Placer Placer;
/* PLACED_WHOLE keeps each ring in its order. Of a shape far from the grid, no piece may be left. */
typedef enum { PLACED_WHOLE, PLACED_IN_PIECES, NOT_PLACED } Placement;

/* The shapes that it moves must grow in the same arena. */
Placer *placer_open(Arena *arena, const LayerFile *file, const Grid *grid);
Placement placer_move(Placer *placer, Shape *shape);
/* Refuses the feature for which `placer_move` gave NOT_PLACED. Returns false. */
bool placer_refuse(const Placer *placer, Job *job, OGRFeatureH feature);
