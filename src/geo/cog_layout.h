/* What a cloud-optimised GeoTIFF holds, and its file: directories first, then tiles from the smallest overview to the
 * full map. */
#pragma once

#include "base/spool.h"
#include "base/work.h"
#include "geo/grid.h"

#include <gdal.h>

enum { COG_MOST_BANDS = 8 };

typedef enum { OVERVIEWS_NONE, OVERVIEWS_NEAREST, OVERVIEWS_MEAN } Overviews;

typedef struct {
    const Grid *grid;
    GDALDataType type;
    double nodata;
    int band_count;
    const char *band_names[COG_MOST_BANDS], *unit;
    Overviews overviews;
    GDALColorTableH colours;
    const char *metadata[4];   /* "KEY=value" */
    const char *stage, *order; /* as in Work */
    void *state;
    /* Fills a block's cells, bands interleaved and rows BLOCK_SIDE apart, or sets `empty`. May add to `band_sums`. */
    bool (*render)(void *state, int worker, size_t block, void *cells, bool *empty, double *band_sums);
} Cog;

typedef struct {
    int width, height, across, down;
    Extent *tiles; /* compressed, in the spool */
} CogLevel;

typedef VECTOR(CogLevel) CogLevels;

bool cog_lay_out(Job *job, const char *path, const Cog *cog, const CogLevels *levels, Spool *spool);
