/* The files in a zip or a .gz that is held in memory. GDAL unpacks the first, and libdeflate the second. */
#pragma once

#include "base/arena.h"

typedef struct {
    const char *name; /* as people read it */
    const char *gdal_path;
    size_t size;
} ZipMember;

typedef struct {
    VECTOR(ZipMember) members; /* without folders; none if the zip is damaged */
    const uint8_t *directory;  /* the zip's list of its files, at its end */
    size_t directory_size;
} Zip;

typedef enum { UNPACKED, UNPACKS_TOO_LARGE, NEEDS_PASSWORD, NEEDS_OTHER_METHOD, UNPACKING_FAILED } Unpacking;

/* The path under which GDAL finds the bytes, until the arena closes. */
const char *path_in_memory(Arena *arena, const uint8_t *data, size_t size, const char *extension);
/* Windows zips names in its own code page, which GDAL takes for that of DOS. */
const char *zip_readable_name(Arena *arena, const char *name);

Zip zip_open(Arena *arena, const uint8_t *data, size_t size);
/* In any case. NULL if there is none. */
const ZipMember *zip_find(const Zip *zip, const char *name);
/* Why a file in the zip could not be unpacked. */
Unpacking zip_failure(const Zip *zip);
/* Both verify the checksum, and stop at the limit on a table's size. */
Unpacking zip_unpack(Arena *arena, const Zip *zip, const ZipMember *member, Bytes *bytes);
Unpacking gzip_unpack(Arena *arena, const uint8_t *data, size_t size, Bytes *bytes);
