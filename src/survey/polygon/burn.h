/* Polygons to cells by the centre rule, with GDAL's way of settling a centre that lies on an edge. */
#pragma once

#include "survey/polygon/polygon_store.h"

typedef struct {
    int row, x;
} Crossing;

typedef struct {
    int y, x, length;
} Span;

/* Working memory for one thread. */
typedef struct {
    const Codebook *adding_up; /* of the layer in hand, if it adds up; else NULL, and the later polygon counts */
    VECTOR(Crossing) crossings;
    VECTOR(int) sorted;
    VECTOR(Span) overlaps; /* cells that a later polygon took from an earlier one, once for each time */
} Burner;

/* Writes the shapes' slots over cleared cells whose rows are BLOCK_SIDE apart. */
void burn_shapes(Arena *arena, Burner *burner, const Bytes *records, Window window, uint16_t *slots);
