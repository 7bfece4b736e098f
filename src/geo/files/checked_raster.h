/* Reading a raster with the checksums of its DEFLATE blocks verified.
 *
 * libtiff stops inflating once a block is full. Damage that lengthens the stream thus never meets the checksum, and
 * gives wrong cells with no error. After a failure here, GDAL's last error says why. */
#pragma once

#include "base/arena.h"
#include "geo/box.h"

#include <gdal.h>

/* For one thread. The dataset must outlast it. */
typedef struct CheckedRaster CheckedRaster;

CheckedRaster *checked_raster_open(Arena *arena, GDALDatasetH dataset);
/* In the place of GDALReadBlock. */
bool checked_raster_read_block(CheckedRaster *raster, int band, int column, int row, void *cells);
/* Verifies the blocks under a window that GDAL has read, those of its mask and of a virtual raster's sources too. */
bool checked_raster_verify(CheckedRaster *raster, int band, Window window);
