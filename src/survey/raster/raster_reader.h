/* A raster layer, one file or a mosaic, as planes on the grid. One reader serves one thread. */
#pragma once

#include "survey/raster/raster_cells.h"

typedef struct RasterReader RasterReader;

RasterReader *raster_reader_open(Arena *arena, OpenRasters *rasters, const Grid *grid, const Layer *layer);
/* The plane lasts until the next call, and one of bytes may be followed by those of slots. In a mosaic a later file
 * wins wherever it has data. */
bool raster_reader_read(RasterReader *reader, Window window, Plane *plane);
/* The plane that was read last, as it would have been without the layer's moves. */
Plane raster_reader_unmoved(const RasterReader *reader);

/* A reader for `raster_reader_read_file` alone. */
RasterReader *raster_reader_open_by_file(Arena *arena, OpenRasters *rasters, const Grid *grid, const Layer *layer);
/* One file of the layer, with its moves, as slots in rows of the window's width. */
bool raster_reader_read_file(RasterReader *reader, size_t file, Window window, uint16_t *slots);
/* The cells of the grid that a file may touch, with its moves. */
Window raster_file_reach(const Grid *grid, const Layer *layer, size_t file);
