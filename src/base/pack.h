/* Compression and checksums for what toji writes for itself. */
#pragma once

#include "base/arena.h"

/* Appends a Zstandard frame with a checksum, and returns its size. */
size_t pack_append(Arena *arena, Bytes *packed, const void *data, size_t size);
/* Replaces `bytes`. False if the frame is damaged. */
bool unpack(Arena *arena, const void *packed, size_t size, Bytes *bytes);
uint32_t checksum_add(uint32_t checksum, const void *data, size_t size);

/* For the zlib format, which every GIS and browser reads, and which ISA-L writes several times as fast as other
 * libraries. It is one thread's working memory. */
typedef struct Deflater Deflater;

Deflater *deflater_open(Arena *arena);
/* Appends to `packed`, which belongs to `arena`. */
void deflate_bytes(Deflater *deflater, const void *bytes, size_t size, Arena *arena, Bytes *packed);
/* False unless it unpacks to exactly that size. */
bool inflate_bytes(Deflater *deflater, const Bytes *packed, void *bytes, size_t size);
