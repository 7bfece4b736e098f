/* The DEFLATE streams of a TIFF's blocks, read from the file itself. */
#pragma once

#include "base/arena.h"

#include <gdal.h>

typedef struct DeflateBlocks DeflateBlocks;

/* NULL unless the dataset is a TIFF of DEFLATE blocks. `path` is the file that holds it. */
DeflateBlocks *deflate_blocks_open(Arena *arena, GDALDatasetH dataset, const char *path);
/* Inflates a block straight into cells. False if it is damaged, absent, or stored in a way that is left to GDAL. */
bool deflate_blocks_decode(DeflateBlocks *blocks, GDALRasterBandH band, int column, int row, void *cells);
/* False, with GDAL's last error set, if the block's stream is broken. Each block is looked at once. */
bool deflate_blocks_verify(DeflateBlocks *blocks, GDALRasterBandH band, int column, int row);
/* Closes the file until it is next needed. */
void deflate_blocks_rest(DeflateBlocks *blocks);
