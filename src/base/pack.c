#include "base/pack.h"

#include <libdeflate.h>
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
    return size ? libdeflate_crc32(checksum, data, size) : checksum;
}
