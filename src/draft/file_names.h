/* What the names of files and bands tell. */
#pragma once

#include "geo/layer_file.h"

/* In the file's name or else its folder's; 0 if neither has one. */
int year_in_path(Arena *arena, const char *path);
/* In the description of each band of a raster; 0 where there is none. */
Years years_of_bands(Arena *arena, const LayerFile *file);
