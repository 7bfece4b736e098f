#include "geo/files/tiff_tags.h"

#include <string.h>

static void close_tiff(void *tiff) {
    TIFFClose(tiff);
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
#endif

TIFF *open_tiff(Arena *arena, const char *path, const char *mode) {
#if TIFFLIB_VERSION >= 20221213
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, keep_quiet, NULL);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keep_quiet, NULL);
    TIFF *tiff = TIFFOpenExt(path, mode, options);
    TIFFOpenOptionsFree(options);
#else
    TIFF *tiff = TIFFOpen(path, mode); /* GDAL has taken over the messages of these versions */
#endif
    return arena_adopt(arena, tiff, close_tiff);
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
    TIFF *tiff = open_tiff(scratch, path, "rOm"); /* without the offsets of its blocks, and not mapped */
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
