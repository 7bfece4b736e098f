#include "geo/files/deflate_blocks.h"

#include "base/job.h"
#include "base/keyset.h"
#include "base/spool.h"
#include "base/text.h"

#include <cpl_conv.h>
#include <cpl_vsi.h>
#include <gdal_version.h>
#include <isa-l/igzip_lib.h>
#include <libdeflate.h>
#include <string.h>

enum { PIECE_BYTES = 1 << 16 };

struct DeflateBlocks {
    Arena *arena;
    const char *path;
    VSILFILE *file;   /* NULL while it rests */
    bool is_as_cells; /* a block inflates to one band's cells, or to their differences along a row */
    bool has_differences;
    struct libdeflate_decompressor *decompressor;
    Bytes packed;
    KeySet sound_offsets;
};

void deflate_blocks_rest(DeflateBlocks *blocks) {
    if (blocks->file) VSIFCloseL(blocks->file);
    blocks->file = NULL;
}

static void close_blocks(void *state) {
    DeflateBlocks *blocks = state;
    deflate_blocks_rest(blocks);
    libdeflate_free_decompressor(blocks->decompressor);
}

static bool read_at(DeflateBlocks *blocks, uint64_t offset, size_t size, void *bytes) {
    if (!blocks->file) blocks->file = VSIFOpenL(blocks->path, "rb");
    return blocks->file && !VSIFSeekL(blocks->file, offset, SEEK_SET) &&
           VSIFReadL(bytes, 1, size, blocks->file) == size;
}

static const char *structure_item(GDALMajorObjectH object, const char *name) {
    return GDALGetMetadataItem(object, name, "IMAGE_STRUCTURE");
}

/* An older GDAL may not tell a file's predictor, so all blocks are left to it. */
static bool is_stored_as_cells(DeflateBlocks *blocks, GDALDatasetH dataset) {
    enum { FIRST_WITH_PREDICTOR = 3060000 };
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    GDALDataType type = GDALGetRasterDataType(band);
    const char *predictor = structure_item(dataset, "PREDICTOR");
    char order = 0;
    blocks->has_differences = text_equal(predictor, "2");
    TRY(GDAL_VERSION_NUM >= FIRST_WITH_PREDICTOR);
    TRY(read_at(blocks, 0, 1, &order) && order == (G_BYTE_ORDER == G_LITTLE_ENDIAN ? 'I' : 'M'));
    TRY(GDALGetRasterCount(dataset) == 1 || text_equal(structure_item(dataset, "INTERLEAVE"), "BAND"));
    TRY(!structure_item(band, "NBITS") && !structure_item(dataset, "SOURCE_COLOR_SPACE"));
    if (blocks->has_differences) return GDALGetDataTypeSizeBytes(type) <= 2;
    return !predictor || text_equal(predictor, "1");
}

DeflateBlocks *deflate_blocks_open(Arena *arena, GDALDatasetH dataset, const char *path) {
    TRY(GDALGetRasterCount(dataset) && text_equal(structure_item(dataset, "COMPRESSION"), "DEFLATE"));
    DeflateBlocks *blocks = NEW(arena, DeflateBlocks, 1);
    *blocks = (DeflateBlocks){.arena = arena, .path = arena_text(arena, path)};
    keyset_init(&blocks->sound_offsets, arena, 1);
    arena_adopt(arena, blocks, close_blocks);
    blocks->is_as_cells = is_stored_as_cells(blocks, dataset);
    return blocks;
}

static uint64_t block_item(GDALRasterBandH band, const char *name, int column, int row) {
    char key[64];
    g_snprintf(key, sizeof key, "BLOCK_%s_%d_%d", name, column, row);
    const char *value = GDALGetMetadataItem(band, key, "TIFF");
    return value ? g_ascii_strtoull(value, NULL, 10) : 0;
}

/* Of size 0 for a block that was never written. */
static Extent extent_of(GDALRasterBandH band, int column, int row) {
    uint64_t offset = block_item(band, "OFFSET", column, row);
    return (Extent){offset, offset ? block_item(band, "SIZE", column, row) : 0};
}

static void add_up_differences(uint8_t *cells, size_t width, size_t height, size_t cell_bytes) {
    for (size_t y = 0; y < height; y++, cells += width * cell_bytes) {
        uint16_t *shorts = (uint16_t *)cells;
        for (size_t x = 1; cell_bytes == 1 && x < width; x++) cells[x] += cells[x - 1];
        for (size_t x = 1; cell_bytes == 2 && x < width; x++) shorts[x] += shorts[x - 1];
    }
}

bool deflate_blocks_decode(DeflateBlocks *blocks, GDALRasterBandH band, int column, int row, void *cells) {
    TRY(blocks->is_as_cells);
    int width = 0;
    int height = 0;
    GDALGetBlockSize(band, &width, &height);
    size_t cell_bytes = (size_t)GDALGetDataTypeSizeBytes(GDALGetRasterDataType(band));
    size_t size = (size_t)width * (size_t)height * cell_bytes;
    Extent extent = extent_of(band, column, row);
    TRY(extent.size && extent.size <= 2 * size + PIECE_BYTES);
    RESERVE(blocks->arena, blocks->packed, extent.size);
    TRY(read_at(blocks, extent.offset, extent.size, blocks->packed.items));
    if (!blocks->decompressor) blocks->decompressor = libdeflate_alloc_decompressor();
    TRY(blocks->decompressor);
    TRY(libdeflate_zlib_decompress(blocks->decompressor, blocks->packed.items, extent.size, cells, size, NULL) ==
        LIBDEFLATE_SUCCESS);
    if (blocks->has_differences) add_up_differences(cells, (size_t)width, (size_t)height, cell_bytes);
    return true;
}

/* Piece by piece, since a sound stream may be longer than its block. */
static bool inflates_to_its_end(DeflateBlocks *blocks, Extent rest) {
    g_autoptr(Arena) arena = arena_open();
    struct inflate_state *stream = arena_resize(arena, NULL, 1, sizeof *stream);
    uint8_t *packed = arena_resize(arena, NULL, PIECE_BYTES, 1);
    uint8_t *discarded = arena_resize(arena, NULL, PIECE_BYTES, 1);
    isal_inflate_init(stream);
    stream->crc_flag = ISAL_ZLIB;
    do {
        if (!stream->avail_in && rest.size) {
            size_t size = MIN(rest.size, PIECE_BYTES);
            TRY(read_at(blocks, rest.offset, size, packed));
            rest = (Extent){rest.offset + size, rest.size - size};
            stream->next_in = packed;
            stream->avail_in = (uint32_t)size;
        }
        uint32_t unread = stream->avail_in;
        stream->next_out = discarded;
        stream->avail_out = PIECE_BYTES;
        TRY(isal_inflate(stream) == ISAL_DECOMP_OK);
        bool has_stalled = stream->avail_in == unread && stream->avail_out == PIECE_BYTES;
        if (has_stalled) break;
    } while (stream->block_state != ISAL_BLOCK_FINISH);
    return stream->block_state == ISAL_BLOCK_FINISH;
}

bool deflate_blocks_verify(DeflateBlocks *blocks, GDALRasterBandH band, int column, int row) {
    Extent extent = extent_of(band, column, row);
    /* The rows of a split strip have no extents of their own. */
    if (!extent.size) extent = extent_of(band, 0, 0);
    uint64_t offset = extent.offset;
    size_t known = blocks->sound_offsets.count;
    if (!extent.size || keyset_add(&blocks->sound_offsets, &offset) < known) return true;
    if (inflates_to_its_end(blocks, extent)) return true;
    keyset_clear(&blocks->sound_offsets);
    CPLError(CE_Failure, CPLE_FileIO, "%s",
             say(blocks->arena, "a block of %s fails its checksum", CPLGetFilename(blocks->path)));
    return false;
}
