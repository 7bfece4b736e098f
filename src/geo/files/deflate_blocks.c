#include "geo/files/deflate_blocks.h"

#include "base/keyset.h"
#include "base/spool.h"
#include "base/text.h"
#include "geo/files/tiff_tags.h"

#include <cpl_conv.h>
#include <errno.h>
#include <isa-l/igzip_lib.h>
#include <libdeflate.h>

enum { PIECE_BYTES = 1 << 16 };

struct DeflateBlocks {
    Arena *arena;
    const char *path;
    uint64_t image_offset;
    Arena *tiff_arena; /* NULL while it rests */
    TIFF *tiff;
    int width, height, block_width, block_height;
    int plane_count;   /* 1 where bands are interleaved */
    size_t cell_bytes; /* if a block inflates to one band's cells, or to their differences along a row; else 0 */
    bool has_differences;
    struct libdeflate_decompressor *decompressor;
    Bytes packed;
    KeySet verified;
};

void deflate_blocks_rest(DeflateBlocks *blocks) {
    g_clear_pointer(&blocks->tiff_arena, arena_close);
    blocks->tiff = NULL;
}

static void close_blocks(void *state) {
    DeflateBlocks *blocks = state;
    deflate_blocks_rest(blocks);
    libdeflate_free_decompressor(blocks->decompressor);
}

static bool wake(DeflateBlocks *blocks) {
    if (blocks->tiff_arena) return blocks->tiff;
    blocks->tiff_arena = arena_open();
    TIFF *tiff = tiff_open(blocks->tiff_arena, blocks->path);
    TRY(tiff);
    TRY(TIFFCurrentDirOffset(tiff) == blocks->image_offset || TIFFSetSubDirectory(tiff, blocks->image_offset));
    blocks->tiff = tiff;
    return true;
}

static int short_tag(TIFF *tiff, uint32_t tag) {
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static int long_tag(TIFF *tiff, uint32_t tag) {
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return (int)MIN(value, G_MAXINT);
}

static bool is_stored_as_cells(const DeflateBlocks *blocks, GDALRasterBandH band) {
    TIFF *tiff = blocks->tiff;
    int bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE);
    int width = 0;
    int height = 0;
    GDALGetBlockSize(band, &width, &height);
    TRY(width == blocks->block_width && height == blocks->block_height);
    TRY(bits == GDALGetDataTypeSizeBits(GDALGetRasterDataType(band)));
    TRY(short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL) == blocks->plane_count);
    TRY(short_tag(tiff, TIFFTAG_PHOTOMETRIC) <= PHOTOMETRIC_PALETTE);
    TRY(!TIFFIsByteSwapped(tiff));
    return blocks->has_differences ? bits <= 16 : short_tag(tiff, TIFFTAG_PREDICTOR) == PREDICTOR_NONE;
}

static bool read_layout(DeflateBlocks *blocks, GDALRasterBandH band) {
    TRY(wake(blocks));
    TIFF *tiff = blocks->tiff;
    int compression = short_tag(tiff, TIFFTAG_COMPRESSION);
    TRY(compression == COMPRESSION_ADOBE_DEFLATE || compression == COMPRESSION_DEFLATE);
    TRY(short_tag(tiff, TIFFTAG_FILLORDER) == FILLORDER_MSB2LSB);
    blocks->width = blocks->block_width = long_tag(tiff, TIFFTAG_IMAGEWIDTH);
    blocks->height = long_tag(tiff, TIFFTAG_IMAGELENGTH);
    blocks->block_height = MIN(long_tag(tiff, TIFFTAG_ROWSPERSTRIP), blocks->height);
    if (TIFFIsTiled(tiff)) {
        blocks->block_width = long_tag(tiff, TIFFTAG_TILEWIDTH);
        blocks->block_height = long_tag(tiff, TIFFTAG_TILELENGTH);
    }
    bool is_planar = short_tag(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    blocks->plane_count = is_planar ? short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL) : 1;
    blocks->has_differences = short_tag(tiff, TIFFTAG_PREDICTOR) == PREDICTOR_HORIZONTAL;
    if (is_stored_as_cells(blocks, band)) blocks->cell_bytes = (size_t)short_tag(tiff, TIFFTAG_BITSPERSAMPLE) / 8;
    return blocks->block_width > 0 && blocks->block_height > 0;
}

DeflateBlocks *deflate_blocks_open(Arena *arena, GDALRasterBandH band, const char *name) {
    const char *image_offset = GDALGetMetadataItem(band, "IFD_OFFSET", "TIFF");
    TRY(image_offset);
    const char *path =
        g_str_has_prefix(name, "GTIFF_DIR:") ? text_capture(arena, "^\\w+:(?:off:)?\\d+:(.*)", name) : NULL;
    DeflateBlocks *blocks = NEW(arena, DeflateBlocks, 1);
    *blocks = (DeflateBlocks){.arena = arena,
                              .path = path ? path : arena_text(arena, name),
                              .image_offset = g_ascii_strtoull(image_offset, NULL, 10)};
    keyset_init(&blocks->verified, arena, 1);
    arena_adopt(arena, blocks, close_blocks);
    if (read_layout(blocks, band)) return blocks;
    deflate_blocks_rest(blocks);
    return NULL;
}

/* Of size 0 for a block that was never written. */
static Extent extent_of(const DeflateBlocks *blocks, int plane, int column, int row) {
    uint32_t across = (uint32_t)blocks_in(blocks->width, blocks->block_width);
    uint32_t down = (uint32_t)blocks_in(blocks->height, blocks->block_height);
    uint32_t number = ((uint32_t)plane * down + (uint32_t)row) * across + (uint32_t)column;
    uint64_t offset = TIFFGetStrileOffset(blocks->tiff, number);
    return (Extent){offset, offset ? TIFFGetStrileByteCount(blocks->tiff, number) : 0};
}

static void add_up_differences(uint8_t *cells, size_t width, size_t height, size_t cell_bytes) {
    for (size_t y = 0; y < height; y++, cells += width * cell_bytes) {
        uint16_t *shorts = (uint16_t *)cells;
        for (size_t x = 1; cell_bytes == 1 && x < width; x++) cells[x] += cells[x - 1];
        for (size_t x = 1; cell_bytes == 2 && x < width; x++) shorts[x] += shorts[x - 1];
    }
}

bool deflate_blocks_decode(DeflateBlocks *blocks, int band, int column, int row, void *cells) {
    TRY(blocks->cell_bytes && wake(blocks));
    size_t width = (size_t)blocks->block_width;
    size_t height = (size_t)blocks->block_height;
    size_t size = width * height * blocks->cell_bytes;
    Extent extent = extent_of(blocks, band - 1, column, row);
    TRY(extent.size && extent.size <= 2 * size + PIECE_BYTES);
    RESERVE(blocks->arena, blocks->packed, extent.size);
    TRY(tiff_read_bytes(blocks->tiff, extent.offset, extent.size, blocks->packed.items));
    if (!blocks->decompressor) blocks->decompressor = libdeflate_alloc_decompressor();
    TRY(blocks->decompressor);
    TRY(libdeflate_zlib_decompress(blocks->decompressor, blocks->packed.items, extent.size, cells, size, NULL) ==
        LIBDEFLATE_SUCCESS);
    if (blocks->has_differences) add_up_differences(cells, width, height, blocks->cell_bytes);
    return true;
}

/* Piece by piece, since a sound stream may be longer than its block. */
static bool inflates_to_its_end(TIFF *tiff, Extent rest) {
    g_autoptr(Arena) arena = arena_open();
    struct inflate_state *stream = arena_resize(arena, NULL, 1, sizeof *stream);
    uint8_t *packed = arena_resize(arena, NULL, PIECE_BYTES, 1);
    uint8_t *discarded = arena_resize(arena, NULL, PIECE_BYTES, 1);
    isal_inflate_init(stream);
    stream->crc_flag = ISAL_ZLIB;
    do {
        if (!stream->avail_in && rest.size) {
            size_t size = MIN(rest.size, PIECE_BYTES);
            TRY(tiff_read_bytes(tiff, rest.offset, size, packed));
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

static bool verify_block(DeflateBlocks *blocks, int plane, int column, int row) {
    Extent extent = extent_of(blocks, plane, column, row);
    uint64_t offset = extent.offset;
    size_t known = blocks->verified.count;
    if (!extent.size || keyset_add(&blocks->verified, &offset) < known) return true;
    if (inflates_to_its_end(blocks->tiff, extent)) return true;
    keyset_clear(&blocks->verified);
    CPLError(CE_Failure, CPLE_FileIO, "%s",
             say(blocks->arena, "a block of %s fails its checksum", CPLGetFilename(blocks->path)));
    return false;
}

bool deflate_blocks_verify(DeflateBlocks *blocks, int band, Box cells) {
    if (!wake(blocks)) {
        CPLError(CE_Failure, CPLE_OpenFailed, "%s", system_reason(errno));
        return false;
    }
    cells = box_meet(cells, (Box){0, 0, blocks->width, blocks->height});
    for (int plane = 0; !box_is_empty(cells) && plane < blocks->plane_count; plane++) {
        if (band && blocks->plane_count > 1 && plane != band - 1) continue;
        for (int row = (int)cells.min_y / blocks->block_height; (double)row * blocks->block_height < cells.max_y; row++)
            for (int column = (int)cells.min_x / blocks->block_width;
                 (double)column * blocks->block_width < cells.max_x; column++)
                TRY(verify_block(blocks, plane, column, row));
    }
    return true;
}
