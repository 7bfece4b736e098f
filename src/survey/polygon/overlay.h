/* Exact overlay: each cell split by the true fractions of all polygon layers, jointly.
 *
 * A row of cells is cut into slabs at every vertex, crossing and cell edge. Inside a slab no edges meet, so they
 * divide it into trapezoids, and each trapezoid lies wholly inside or outside every polygon. Only areas are needed,
 * so no geometry is built, and rounding can only move slivers. */
#pragma once

#include "survey/polygon/polygon_store.h"

/* A part of a cell. Its moments are about the cell's centre, so that it can be weighed where cell areas change. */
typedef struct {
    int x;
    uint32_t slots; /* where its slot in each layer starts, in `OverlayRow.slots` */
    double share, moment_east, moment_south;
} CellPart;

typedef struct {
    int x;
    size_t layer;
    double share;
} CellOverlap;

typedef struct {
    VECTOR(CellPart) parts; /* of the cells that are split: by x, and largest first */
    VECTOR(uint16_t) slots;
    VECTOR(CellOverlap) overlaps; /* polygon area that a later polygon of the same layer hides */
} OverlayRow;

typedef struct Overlay Overlay;

/* Parts below `least_share` of a cell are rounding, and go to its largest part. */
Overlay *overlay_open(Arena *arena, size_t layer_count, double least_share);
/* Where the layer's polygons overlap, its codebook joins them. In other layers the later polygon counts. */
void overlay_add_up(Overlay *overlay, size_t layer, const Codebook *codebook);
/* `records` has each layer's shapes, which must last until the window's rows are done. */
void overlay_start(Overlay *overlay, const Bytes *const *records, Window window);
/* Rows come in order. Writes each layer's slot for every cell of the row; a split cell gets its largest part's. */
const OverlayRow *overlay_row(Overlay *overlay, int y, uint16_t *const *cells);
