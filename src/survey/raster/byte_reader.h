/* A layer of one file whose codes fit a byte, read as bytes: half the memory of slots, and no look-up for each cell. */
#pragma once

#include "survey/raster/raster_cells.h"

typedef struct ByteReader ByteReader;

/* Whether it is worth a try. */
bool layer_may_be_bytes(const Grid *grid, const Layer *layer);
/* NULL after a refusal. */
ByteReader *byte_reader_open(Arena *arena, RasterCells *cells, const Grid *grid, const Layer *layer);
/* Fills the plane, whose cells have the window's width. Where `*fits` is false, the layer must be read as slots. */
bool byte_reader_read(ByteReader *reader, Window window, Plane *plane, bool *fits);
