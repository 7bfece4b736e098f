/* Cloud-optimised GeoTIFFs, written from blocks made on demand.
 *
 * GDAL's COG driver can only copy a finished raster, which for a nation means writing and reading gigabytes first.
 * Here threads make and compress the blocks, GDAL supplies the georeferencing tags, and libtiff lays out the file. */
#pragma once

#include "geo/cog_layout.h"

/* `band_sums` may be NULL. */
bool cog_write(Job *job, const char *path, const Cog *cog, double *band_sums);
/* Another rank's part in `cog_write`. */
void cog_serve(Job *job, const Cog *cog);
