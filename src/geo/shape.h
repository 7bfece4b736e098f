/* A polygon as plain rings. A point is inside if an odd number of them surround it. */
#pragma once

#include "geo/grid.h"

#include <ogr_api.h>

typedef struct {
    double x, y;
} Point;

/* A ring does not repeat its first point. */
typedef struct {
    VECTOR(Point) points;
    VECTOR(uint32_t) ring_ends;
    VECTOR(uint32_t) polygon_ends; /* in rings, of which each polygon's first is its shell; only as read */
} Shape;

static inline void shape_clear(Shape *shape) {
    shape->points.count = shape->ring_ends.count = shape->polygon_ends.count = 0;
}

/* The points added since the last ring become one, unless they are too few. */
void shape_end_ring(Arena *arena, Shape *shape);
/* Replaces `part` with the rings from `first` up to `end`. */
void shape_copy_rings(Arena *arena, const Shape *shape, size_t first, size_t end, Shape *part);

/* Reads geometries for one thread. */
typedef struct ShapeReader ShapeReader;
typedef enum { SHAPE_VALID, SHAPE_REPAIRED, SHAPE_NO_AREA, SHAPE_BROKEN } ShapeQuality;

ShapeReader *shape_reader_open(Arena *arena);
/* Replaces `shape` with the geometry's polygons, repaired by GEOS if they are invalid. */
ShapeQuality shape_read(ShapeReader *reader, OGRGeometryH geometry, Shape *shape);

/* From the grid's coordinates to its cells. Returns the box. */
Box shape_to_cells(Shape *shape, const Grid *grid);
Box shape_box(const Shape *shape);
/* Whether an edge in degrees goes the long way round between the two sides of the antimeridian. An edge of the whole
 * world does not count. */
bool shape_leaps_antimeridian(const Shape *shape, double turn);
/* The area of the rings, holes too: at least the area covered. */
double shape_ring_area(const Shape *shape);
/* The part on one side of the line x = at, or y = at. Rings may gain edges along the line, which enclose nothing. */
void shape_cut(Arena *arena, const Shape *shape, bool vertical, double at, bool keep_below, Shape *part);
