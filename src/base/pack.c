#include "base/pack.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <zstd.h>

size_t pack_append(Arena *arena, Bytes *packed, const void *data, size_t size) {
    size_t room = ZSTD_compressBound(size);
    RESERVE(arena, *packed, packed->count + room);
    ZSTD_CCtx *context = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, -1);
    ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
    size_t written = ZSTD_compress2(context, packed->items + packed->count, room, data, size);
    ZSTD_freeCCtx(context);
    g_assert(!ZSTD_isError(written)); /* with this much room, only a lack of memory fails */
    packed->count += written;
    return written;
}

bool unpack(Arena *arena, const void *packed, size_t size, Bytes *bytes) {
    unsigned long long wanted = ZSTD_getFrameContentSize(packed, size);
    if (wanted > 1U << 30) return false;
    RESERVE(arena, *bytes, wanted + 1);
    bytes->count = wanted;
    return ZSTD_decompress(bytes->items, wanted, packed, size) == wanted;
}

uint32_t checksum_add(uint32_t checksum, const void *data, size_t size) {
    return size ? crc32_gzip_refl(checksum, data, size) : checksum;
}

struct Deflater {
    struct isal_zstream out;
    struct inflate_state in;
    uint8_t tokens[ISAL_DEF_LVL1_DEFAULT];
};

Deflater *deflater_open(Arena *arena) {
    return NEW(arena, Deflater, 1);
}

/* Where ISA-L 2.30's fast loop begins a stream, it hashes the stream's address in place of the third byte, and so a few
 * addresses give other bytes. An opening this short goes to its plain loop, and the fast one then only carries on. */
enum { OPENING_BYTES = 16 };

void deflate_bytes(Deflater *deflater, const void *bytes, size_t size, Arena *arena, Bytes *packed) {
    /* What does not shrink is stored, at five bytes more for each 64 kB. */
    size_t room = size + size / 1000 + 2 * (size_t)ISAL_DEF_MAX_HDR_SIZE;
    RESERVE(arena, *packed, packed->count + room);
    struct isal_zstream *stream = &deflater->out;
    isal_deflate_init(stream);
    stream->level = 1;
    stream->level_buf = deflater->tokens;
    stream->level_buf_size = sizeof deflater->tokens;
    stream->gzip_flag = IGZIP_ZLIB;
    stream->next_in = (uint8_t *)bytes;
    stream->next_out = packed->items + packed->count;
    stream->avail_out = (uint32_t)room;

    size_t opening_size = MIN(size, (size_t)OPENING_BYTES);
    stream->avail_in = (uint32_t)opening_size;
    stream->flush = SYNC_FLUSH;
    bool ok = isal_deflate(stream) == COMP_OK;

    stream->avail_in += (uint32_t)(size - opening_size);
    stream->flush = NO_FLUSH;
    stream->end_of_stream = 1;
    ok = ok && isal_deflate(stream) == COMP_OK && stream->internal_state.state == ZSTATE_END;
    if (!ok) g_error("%zu bytes did not fit in %zu when deflated", size, room);
    packed->count += stream->total_out;
}

bool inflate_bytes(Deflater *deflater, const Bytes *packed, void *bytes, size_t size) {
    struct inflate_state *state = &deflater->in;
    isal_inflate_init(state);
    state->crc_flag = ISAL_ZLIB;
    state->next_in = packed->items;
    state->avail_in = (uint32_t)packed->count;
    state->next_out = bytes;
    state->avail_out = (uint32_t)size;
    return isal_inflate_stateless(state) == ISAL_DECOMP_OK && state->total_out == size;
}
