/* Reading a raster's own cells as slots, on one thread. */
#pragma once

#include "survey/layers/plane.h"
#include "survey/raster/sampler.h"

/* The datasets that one thread has open. Bands of one file share a handle, so that its blocks are decoded once. */
typedef struct OpenRasters OpenRasters;

OpenRasters *open_rasters_open(Job *job, Arena *arena);
/* Drops GDAL's decoded blocks, once no layer will ask for them again. */
void open_rasters_forget_blocks(OpenRasters *rasters);
/* Working memory that all layers share. It lasts until the next call. */
uint16_t *open_rasters_spare_slots(OpenRasters *rasters, size_t count);

/* Turns the values of one layer into slots, on one thread. */
typedef struct RasterCells RasterCells;

RasterCells *raster_cells_open(Arena *arena, OpenRasters *rasters, Codebook *codebook);
/* The one that the thread's layers share. */
Sampler *raster_cells_sampler(const RasterCells *reader);
/* Reads a window of the file in its own cell type. `stride` is in cells. */
bool raster_cells_read_raw(RasterCells *reader, const LayerFile *file, Window window, void *cells, size_t stride);
bool raster_cells_read_slots(RasterCells *reader, const LayerFile *file, Window window, uint16_t *slots, size_t stride);
/* The file's values, scaled, with NaN for no data. */
bool raster_cells_read_values(RasterCells *reader, const LayerFile *file, Window window, float *values);
/* The slots of all 256 values of a file of bytes; NULL after a refusal. */
const uint16_t *raster_cells_byte_slots(RasterCells *reader, const LayerFile *file);
