/* The input is a TIFF. Whatever block toji inflates itself must have the cells that GDAL reads. */
#include "fuzz.h"

#include "geo/files/deflate_blocks.h"
#include "io/gdal_use.h"

#include <string.h>

enum { MOST_BANDS = 3, MOST_BLOCKS_ACROSS = 3, MOST_BLOCK_CELLS = 1 << 16 };

bool fuzz_prepare(Job *job G_GNUC_UNUSED) {
    return true;
}

static void compare_block(DeflateBlocks *blocks, GDALRasterBandH band, int column, int row) {
    g_autoptr(Arena) arena = arena_open();
    int width = 0;
    int height = 0;
    GDALGetBlockSize(band, &width, &height);
    size_t row_bytes = (size_t)width * (size_t)GDALGetDataTypeSizeBytes(GDALGetRasterDataType(band));
    uint8_t *ours = NEW(arena, uint8_t, row_bytes * (size_t)height);
    uint8_t *theirs = NEW(arena, uint8_t, row_bytes * (size_t)height);
    int number = GDALGetBandNumber(band);
    bool is_decoded = deflate_blocks_decode(blocks, number, column, row, ours);
    Box cells = {column * width, row * height, (column + 1) * width, (row + 1) * height};
    deflate_blocks_verify(blocks, number, cells);
    if (!is_decoded || GDALReadBlock(band, column, row, theirs) != CE_None) return;
    int filled_rows = MIN(height, GDALGetRasterBandYSize(band) - row * height);
    REQUIRE(!memcmp(ours, theirs, row_bytes * (size_t)filled_rows));
}

static void compare_band(DeflateBlocks *blocks, GDALRasterBandH band) {
    int width = 0;
    int height = 0;
    GDALGetBlockSize(band, &width, &height);
    if ((double)width * height > MOST_BLOCK_CELLS) return;
    for (int row = 0; row < MOST_BLOCKS_ACROSS && row * height < GDALGetRasterBandYSize(band); row++)
        for (int column = 0; column < MOST_BLOCKS_ACROSS && column * width < GDALGetRasterBandXSize(band); column++)
            compare_block(blocks, band, column, row);
    deflate_blocks_rest(blocks);
}

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    g_autoptr(Arena) arena = arena_open();
    const char *path = memory_file(job->arena, "map.tif", data, size);
    const char *const drivers[] = {"GTiff", NULL};
    const char *const no_sidecars[] = {"map.tif", NULL};
    GDALDatasetH map = own_dataset(arena, GDALOpenEx(path, GDAL_OF_RASTER, drivers, NULL, no_sidecars));
    int band_count = map ? GDALGetRasterCount(map) : 0;
    if (!band_count || band_count > MOST_BANDS) return true;
    DeflateBlocks *blocks = deflate_blocks_open(arena, GDALGetRasterBand(map, 1), path);
    for (int band = 1; blocks && band <= band_count; band++) compare_band(blocks, GDALGetRasterBand(map, band));
    return true;
}
