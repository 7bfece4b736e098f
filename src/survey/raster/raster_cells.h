/* Reading a raster's own cells as slots, on one thread. */
#pragma once

#include "survey/layers/plane.h"
#include "survey/raster/open_rasters.h"

/* Turns the values of one layer into slots, on one thread. */
typedef struct RasterCells RasterCells;

RasterCells *raster_cells_open(Arena *arena, OpenRasters *rasters, Codebook *codebook);
OpenRasters *raster_cells_rasters(const RasterCells *reader);
bool raster_cells_read_slots(RasterCells *reader, const LayerFile *file, Window window, uint16_t *slots, size_t stride);
/* The file's values, scaled, with NaN for no data. */
bool raster_cells_read_values(RasterCells *reader, const LayerFile *file, Window window, float *values);
/* The slots of so many of the lowest bytes, as values of the file. */
bool raster_cells_byte_slots(RasterCells *reader, const LayerFile *file, int count, uint16_t *slots);
