#include "geo/cog_layout.h"

#include "geo/files/tiff_tags.h"
#include "io/gdal_use.h"

#include <errno.h>
#include <string.h>
#include <tiffio.h>
#include <unistd.h>

/* The tags of GeoTIFF and GDAL, declared as libgeotiff and GDAL declare them. */
static const TIFFFieldInfo GEO_TAGS[] = {
    {33550, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "GeoPixelScale"},
    {33922, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "GeoTiePoints"},
    {TAG_GEO_KEYS, -1, -1, TIFF_SHORT, FIELD_CUSTOM, true, true, "GeoKeyDirectory"},
    {TAG_GEO_DOUBLES, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "GeoDoubleParams"},
    {TAG_GEO_TEXT, -1, -1, TIFF_ASCII, FIELD_CUSTOM, true, false, "GeoASCIIParams"},
    {42112, -1, -1, TIFF_ASCII, FIELD_CUSTOM, true, false, "GDALMetadata"},
    {42113, -1, -1, TIFF_ASCII, FIELD_CUSTOM, true, false, "GDALNoDataValue"},
};

/* What GDAL's COG specification puts after the header, by which readers know the layout. */
static const char LAYOUT[] = "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n"
                             "BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n ";

/* A map of one cell, whose tags GDAL works out. */
static bool write_template(const char *path, const Cog *cog) {
    g_autoptr(Arena) arena = arena_open();
    GDALDatasetH dataset =
        own_dataset(arena, GDALCreate(GDALGetDriverByName("GTiff"), path, 1, 1, cog->band_count, cog->type, NULL));
    TRY(dataset);
    double transform[6];
    grid_geotransform(cog->grid, transform);
    GDALSetGeoTransform(dataset, transform);
    if (cog->grid->crs) GDALSetSpatialRef(dataset, crs_reference(arena, cog->grid->crs));
    GDALSetMetadata(dataset, (char **)cog->metadata, NULL);
    for (int i = 0; i < cog->band_count; i++) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, i + 1);
        GDALSetDescription(band, cog->band_names[i]);
        GDALSetRasterNoDataValue(band, cog->nodata);
        GDALSetRasterUnitType(band, cog->unit);
    }
    return true;
}

static void copy_tag(TIFF *from, const TIFFFieldInfo *tag, TIFF *to) {
    uint32_t count = 0;
    void *values = tiff_tag_values(from, tag->field_tag, &count);
    if (!values) return;
    if (!TIFFFindField(to, tag->field_tag, TIFF_ANY)) TIFFMergeFieldInfo(to, tag, 1);
    if (TIFFFieldPassCount(TIFFFindField(to, tag->field_tag, TIFF_ANY)))
        TIFFSetField(to, tag->field_tag, count, values);
    else
        TIFFSetField(to, tag->field_tag, values);
}

static void set_colours(Arena *arena, TIFF *tiff, const Cog *cog) {
    size_t size = (size_t)1 << GDALGetDataTypeSizeBits(cog->type);
    uint16_t *levels = NEW(arena, uint16_t, 3 * size);
    for (size_t i = 0; i < (size_t)GDALGetColorEntryCount(cog->colours); i++) {
        const GDALColorEntry *colour = GDALGetColorEntry(cog->colours, (int)i);
        levels[i] = (uint16_t)(257 * colour->c1);
        levels[size + i] = (uint16_t)(257 * colour->c2);
        levels[2 * size + i] = (uint16_t)(257 * colour->c3);
    }
    TIFFSetField(tiff, TIFFTAG_COLORMAP, levels, levels + size, levels + 2 * size);
}

static bool write_directory(Arena *arena, TIFF *tiff, TIFF *template, const Cog *cog, const CogLevel *level,
                            bool overview) {
    const uint16_t extra_samples[COG_MOST_BANDS] = {EXTRASAMPLE_UNSPECIFIED};
    if (overview) TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, level->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, level->height);
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, BLOCK_SIDE);
    TIFFSetField(tiff, TIFFTAG_TILELENGTH, BLOCK_SIDE);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, GDALGetDataTypeSizeBits(cog->type));
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, cog->band_count);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, cog->type == GDT_Float32 ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, cog->colours ? PHOTOMETRIC_PALETTE : PHOTOMETRIC_MINISBLACK);
    if (cog->band_count > 1) TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, cog->band_count - 1, extra_samples);
    if (cog->colours) set_colours(arena, tiff, cog);
    /* An overview takes only the last tag, its nodata value. */
    for (size_t i = overview ? G_N_ELEMENTS(GEO_TAGS) - 1 : 0; i < G_N_ELEMENTS(GEO_TAGS); i++)
        copy_tag(template, &GEO_TAGS[i], tiff);
    return TIFFDeferStrileArrayWriting(tiff) && TIFFWriteCheck(tiff, true, "toji") && TIFFWriteDirectory(tiff);
}

static bool append_bytes(TIFF *tiff, const void *bytes, size_t size) {
    return lseek(TIFFFileno(tiff), 0, SEEK_END) >= 0 && write(TIFFFileno(tiff), bytes, size) == (ssize_t)size;
}

static bool write_tiles(Arena *arena, TIFF *tiff, const CogLevel *level, Spool *spool) {
    Bytes tile = {0};
    for (uint32_t i = 0; i < (uint32_t)level->across * (uint32_t)level->down; i++) {
        tile.count = 0;
        TRY(spool_read(spool, level->tiles[i], arena, &tile));
        uint32_t leader = GUINT32_TO_LE((uint32_t)tile.count);
        TRY(append_bytes(tiff, &leader, sizeof leader));
        TRY(TIFFWriteRawTile(tiff, i, tile.items, (tmsize_t)tile.count) >= 0);
        TRY(append_bytes(tiff, tile.items + tile.count - 4, 4));
    }
    return TIFFForceStrileArrayWriting(tiff);
}

static bool write_file(Arena *arena, const char *path, const Cog *cog, const CogLevels *levels, Spool *spool) {
    TRY(write_template(path, cog));
    TIFF *template = tiff_open(arena, path);
    TRY(template);
    TRY(!unlink(path));
    double size = 0;
    EACH (level, *levels)
        for (size_t i = 0; i < (size_t)level->across * (size_t)level->down; i++)
            size += (double)level->tiles[i].size + 32;
    TIFF *tiff = tiff_create(arena, path, size > 4e9);
    const char *notice = arena_format(arena, "GDAL_STRUCTURAL_METADATA_SIZE=%06zu bytes\n%s", strlen(LAYOUT), LAYOUT);
    TRY(tiff);
    TRY(append_bytes(tiff, notice, strlen(notice)));
    EACH (level, *levels) TRY(write_directory(arena, tiff, template, cog, level, level != levels->items));
    for (size_t i = 0; i < levels->count; i++)
        TRY(TIFFSetDirectory(tiff, (tdir_t)i) && TIFFForceStrileArrayWriting(tiff));
    for (size_t i = levels->count; i-- > 0;) {
        TRY(TIFFSetDirectory(tiff, (tdir_t)i));
        TRY(write_tiles(arena, tiff, &levels->items[i], spool));
    }
    return TIFFFlush(tiff);
}

bool cog_lay_out(Job *job, const char *path, const Cog *cog, const CogLevels *levels, Spool *spool) {
    g_autoptr(Arena) arena = arena_open();
    errno = 0;
    if (write_file(arena, path, cog, levels, spool)) return true;
    return job_write_failed(job, path);
}
