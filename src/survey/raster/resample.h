/* Bringing a raster of codes that is not on the grid to it, without inventing a class. */
#pragma once

#include "survey/raster/raster_cells.h"

typedef struct Resampler Resampler;

Resampler *resampler_open(Arena *arena, const Grid *grid, RasterCells *cells, const Codebook *codebook);
/* Writes the file's slots over `window`, where it has data. Each cell takes the source cell under its centre or,
 * where the source is finer, the class of the majority. */
bool resampler_paint(Resampler *resampler, const LayerFile *file, Window window, uint16_t *slots);
