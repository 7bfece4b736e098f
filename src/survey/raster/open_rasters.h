/* The rasters that one thread has open, and reading their cells as they are stored. Bands of one file share a handle,
 * so that its blocks are decoded once. */
#pragma once

#include "survey/raster/sampler.h"

typedef struct OpenRasters OpenRasters;

OpenRasters *open_rasters_open(Job *job, Arena *arena);
/* Reads a window of the file as cells of a type. `stride` is in cells. */
bool open_rasters_read(OpenRasters *rasters, const LayerFile *file, GDALDataType type, Window window, void *cells,
                       size_t stride);
/* A byte for each cell of the window, 0 where it is masked. */
bool open_rasters_read_mask(OpenRasters *rasters, const LayerFile *file, Window window, uint8_t *mask);
/* Drops GDAL's decoded blocks, once no layer will ask for them again. */
void open_rasters_forget_blocks(OpenRasters *rasters);

/* All layers share what follows. Each kind of working memory lasts until its next call. */
uint16_t *open_rasters_spare_slots(OpenRasters *rasters, size_t count);
uint8_t *open_rasters_spare_cells(OpenRasters *rasters, size_t size_bytes);
Sampler *open_rasters_sampler(const OpenRasters *rasters);
