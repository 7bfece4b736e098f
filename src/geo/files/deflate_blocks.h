/* The DEFLATE streams of a TIFF's blocks. How they are stored is read from the file's own tags, since a sidecar can
 * change what GDAL says of that. */
#pragma once

#include "base/arena.h"
#include "geo/box.h"

#include <gdal.h>

typedef struct DeflateBlocks DeflateBlocks;

/* Of the image that holds this band, in the file that GDAL calls `name`. NULL unless it has DEFLATE blocks. */
DeflateBlocks *deflate_blocks_open(Arena *arena, GDALRasterBandH band, const char *name);
/* Inflates a block straight into cells. False if it is damaged, absent, or stored in a way that is left to GDAL. */
bool deflate_blocks_decode(DeflateBlocks *blocks, int band, int column, int row, void *cells);
/* False, with GDAL's last error set, if a stream under these cells is broken. Band 0 stands for all. Each block is
 * looked at once. */
bool deflate_blocks_verify(DeflateBlocks *blocks, int band, Box cells);
/* Closes the file until it is next needed. */
void deflate_blocks_rest(DeflateBlocks *blocks);
