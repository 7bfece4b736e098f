#include "geo/files/tiff_tags.h"

#include <cpl_vsi.h>
#include <string.h>

static void close_tiff(void *tiff) {
    TIFFClose(tiff);
}

/* libtiff reads through these, so that a file may lie in an archive. */
static tmsize_t read_file(thandle_t file, void *bytes, tmsize_t size) {
    return (tmsize_t)VSIFReadL(bytes, 1, (size_t)size, file);
}

static toff_t seek_in_file(thandle_t file, toff_t offset, int whence) {
    return VSIFSeekL(file, offset, whence) ? (toff_t)-1 : VSIFTellL(file);
}

static toff_t size_of_file(thandle_t file) {
    return seek_in_file(file, 0, SEEK_END);
}

static int leave_open(thandle_t file) {
    (void)file;
    return 0;
}

static void close_file(void *file) {
    VSIFCloseL(file);
}

#if TIFFLIB_VERSION >= 20221213
static int keep_quiet(TIFF *tiff, void *data, const char *module, const char *format, va_list arguments) {
    (void)tiff;
    (void)data;
    (void)module;
    (void)format;
    (void)arguments;
    return 1;
}

static void close_options(void *options) {
    TIFFOpenOptionsFree(options);
}

static TIFFOpenOptions *quiet_options(Arena *arena) {
    TIFFOpenOptions *options = arena_adopt(arena, TIFFOpenOptionsAlloc(), close_options);
    TIFFOpenOptionsSetErrorHandlerExtR(options, keep_quiet, NULL);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keep_quiet, NULL);
    return options;
}
#else
/* GDAL has taken over the messages of these versions. */
#define TIFFOpenExt(path, mode, options) TIFFOpen(path, mode)
#define TIFFClientOpenExt(path, mode, file, read, write, seek, close, size, map, unmap, options)                       \
    TIFFClientOpen(path, mode, file, read, write, seek, close, size, map, unmap)
#endif

TIFF *tiff_create(Arena *arena, const char *path, bool is_big) {
    return arena_adopt(arena, TIFFOpenExt(path, is_big ? "w8" : "w", quiet_options(arena)), close_tiff);
}

TIFF *tiff_open(Arena *arena, const char *gdal_path) {
    VSILFILE *file = arena_adopt(arena, VSIFOpenL(gdal_path, "rb"), close_file);
    if (!file) return NULL;
    /* The offsets of blocks are read as they are needed, and nothing is mapped or written. */
    TIFF *tiff = TIFFClientOpenExt(gdal_path, "rOm", file, read_file, read_file, seek_in_file, leave_open, size_of_file,
                                   NULL, NULL, quiet_options(arena));
    return arena_adopt(arena, tiff, close_tiff);
}

bool tiff_read_bytes(TIFF *tiff, uint64_t offset, size_t size, void *bytes) {
    VSILFILE *file = TIFFClientdata(tiff);
    return !VSIFSeekL(file, offset, SEEK_SET) && VSIFReadL(bytes, 1, size, file) == size;
}

void *tiff_tag_values(TIFF *tiff, uint32_t tag, uint32_t *count) {
    const TIFFField *field = TIFFFindField(tiff, tag, TIFF_ANY);
    uint16_t short_count = 0;
    void *values = NULL;
    *count = 0;
    if (!field) return NULL;
    if (!TIFFFieldPassCount(field))
        TIFFGetField(tiff, tag, &values);
    else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2)
        TIFFGetField(tiff, tag, count, &values);
    else
        TIFFGetField(tiff, tag, &short_count, &values);
    *count += short_count;
    if (values && !TIFFFieldPassCount(field)) *count = (uint32_t)strlen(values) + 1;
    return values;
}

const char *tiff_crs_tags(Arena *arena, const char *path) {
    static const uint32_t TAGS[] = {TAG_GEO_KEYS, TAG_GEO_DOUBLES, TAG_GEO_TEXT};
    g_autoptr(Arena) scratch = arena_open();
    TIFF *tiff = tiff_open(scratch, path);
    const char *text = NULL;
    for (size_t i = 0; tiff && i < G_N_ELEMENTS(TAGS); i++) {
        uint32_t count = 0;
        const uint8_t *values = tiff_tag_values(tiff, TAGS[i], &count);
        if (!values) continue;
        size_t size = count * (size_t)TIFFDataWidth(TIFFFieldDataType(TIFFFindField(tiff, TAGS[i], TIFF_ANY)));
        const char *encoded = arena_take(scratch, g_base64_encode(values, size));
        text = arena_format(arena, "%s %zu:%s", text ? text : "", i, encoded);
    }
    return text;
}
