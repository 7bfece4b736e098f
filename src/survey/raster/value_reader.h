/* A factor's raster, one file or a mosaic, as values on the grid. One reader serves one thread. */
#pragma once

#include "survey/raster/raster_cells.h"

typedef struct ValueReader ValueReader;

ValueReader *value_reader_open(Arena *arena, OpenRasters *rasters, const Grid *grid, const Layer *layer);
/* The plane gets the cells' levels and their values, and lasts until the next call. A cell takes the value under its
 * centre or, where the file is finer, the mean of those in it. In a mosaic a later file wins wherever it has data. */
bool value_reader_read(ValueReader *reader, Window window, Plane *plane);
