/* What one file of a layer holds. */
#pragma once

#include "geo/operation.h"
#include "tables/formats/palette.h"

#include <gdal.h>

/* The small numbers in a file of losses that stand for years from 2000 on. All zeros is none. */
typedef struct {
    int least, most;
} CountedYears;

typedef struct {
    const char *path;
    const char *gdal_path;    /* inside an archive, or a subdataset */
    const char *member;       /* its name in an archive or a folder; or NULL */
    const char *wanted_layer; /* within it; or NULL */
    const char *usual_layer;  /* the one to take if it has several and none is wanted; or NULL */
    Texts choices;            /* its layers, if it was refused for want of a choice */
    const Crs *crs;
    Box box;                 /* in its own coordinates */
    double shift_x, shift_y; /* in them too. The box and the geotransform already have it */
    Texts parts;             /* every file that it is read from */
    Operation to_grid;
    Box grid_box;         /* in the grid's coordinates */
    bool has_other_parts; /* that are no plain files, so that a change to them would go unseen */
    bool polygons;

    bool has_nodata, has_mask, has_alpha, signed_bytes, is_tagged_as_colours;
    bool plain_blocks;            /* a block of its band can be decoded alone */
    struct DecodedBlock *decoded; /* by the survey, if they are too large to decode for each tile; or NULL */
    struct BlockCache *cache;     /* of the blocks that tiles share; or NULL */
    bool is_read_by_names;        /* the names of `attributes` stand for the codes */
    int width, height, band, band_count, block_width, block_height;
    GDALDataType type;
    double geotransform[6];
    double nodata;
    double scale, offset; /* that turn the stored values of a factor into its own */
    Swatches attributes;  /* what its attribute table calls its codes */
    /* Of losses. */
    CountedYears counted_years;
    bool counting_is_assumed; /* nothing but the size of its numbers says that they count years */
    bool is_one_band_of_all;  /* each band of its stack is a file of the layer */
    int band_year;            /* of all its losses, in a stack of years; else 0 */

    const char *layer_name;
    int64_t seekable_features; /* about how many there are, if reading can start at any of them; else 0 */
    bool has_wide_integers;    /* which GDAL reads exactly only if it is asked to */
} LayerFile;

typedef VECTOR(LayerFile) LayerFiles;
