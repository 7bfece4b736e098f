/* The files behind a layer: finding them, and what each holds. */
#pragma once

#include "geo/operation.h"
#include "project/project.h"

#include <gdal.h>

typedef struct {
    const char *path;
    const char *gdal_path; /* inside an archive, or a subdataset */
    bool polygons;
    const Crs *crs;
    Box box;                 /* in its own coordinates */
    double shift_x, shift_y; /* in them too. The box and the geotransform already have it */
    Texts parts;             /* every file that it is read from */
    bool has_other_parts;    /* that are no plain files, so that a change to them would go unseen */
    Operation to_grid;
    Box grid_box; /* in the grid's coordinates */

    int width, height, band, band_count, block_width, block_height;
    double geotransform[6];
    GDALDataType type;
    bool has_nodata, has_mask, has_alpha, signed_bytes;
    bool plain_blocks; /* a block of its band can be decoded alone */
    double nodata;

    const char *layer_name;
    int64_t seekable_features; /* about how many there are, if reading can start at any of them; else 0 */
} LayerFile;

typedef VECTOR(LayerFile) LayerFiles;

/* Whether the file only goes with another, as a shapefile's .dbf does. */
bool path_is_sidecar(const char *path);
/* Expands patterns and archives, in the order of their names. Only the paths are filled in. */
bool layer_files_find(Job *job, const LayerSpec *spec, LayerFiles *files);
/* Opens the file and fills in the rest, up to `parts`, and all that follows `grid_box`. */
bool layer_file_describe(Job *job, const LayerSpec *spec, LayerFile *file);
/* Moves described files by their layer's `shift`. */
void layer_files_shift(const LayerSpec *spec, LayerFiles *files);
/* Text fields come as the file's own bytes. */
OGRLayerH layer_file_open_polygons(Job *job, Arena *arena, const LayerFile *file);
/* Starts reading at the feature whose id is `first`, in a file with `seekable_features`. */
bool layer_seek_feature(OGRLayerH layer, int64_t first);
/* The side of a cell, in the file's own units. */
double layer_file_cell(const LayerFile *file);
