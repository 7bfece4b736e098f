/* A TIFF's own tags, through libtiff. */
#pragma once

#include "base/arena.h"

#include <tiffio.h>

enum { TAG_GEO_KEYS = 34735, TAG_GEO_DOUBLES = 34736, TAG_GEO_TEXT = 34737 };

/* These print nothing, and are closed with the arena. NULL if the file cannot be opened. */
TIFF *tiff_open(Arena *arena, const char *gdal_path);
TIFF *tiff_create(Arena *arena, const char *path, bool is_big);
/* Of a file from `tiff_open`. */
bool tiff_read_bytes(TIFF *tiff, uint64_t offset, size_t size, void *bytes);
/* The values of a tag of text or of any number of values; NULL without it. Text is counted with its final zero. */
void *tiff_tag_values(TIFF *tiff, uint32_t tag, uint32_t *count);
/* Text that is the same for two files if the tags of their coordinate systems are. NULL without such tags. */
const char *tiff_crs_tags(Arena *arena, const char *path);
