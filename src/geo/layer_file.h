/* Opening one file of a layer. */
#pragma once

#include "geo/files/description.h"
#include "project/project.h"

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
/* By its coordinates alone. */
bool layer_file_looks_like_degrees(const LayerFile *file);
size_t layer_file_block_bytes(const LayerFile *file);
/* With GDAL's last error for the reason. Is false. */
bool refuse_damaged_raster(Job *job, const LayerFile *file, Window near);
