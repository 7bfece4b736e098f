/* A shape as OGR polygons in the grid's coordinates, for the ledger and exports. */
#pragma once

#include "geo/placer.h"

/* Adds a shape, as `shape_read` gave it, to a multipolygon. `arena` is the placer's, and `scratch` grows in it. */
void outline_add(Arena *arena, Placer *placer, const Shape *shape, Shape *scratch, OGRGeometryH multipolygon);
