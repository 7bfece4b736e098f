/* Compression and checksums for what toji writes for itself. */
#pragma once

#include "base/arena.h"

/* Appends a Zstandard frame with a checksum, and returns its size. */
size_t pack_append(Arena *arena, Bytes *packed, const void *data, size_t size);
/* Replaces `bytes`. False if the frame is damaged. */
bool unpack(Arena *arena, const void *packed, size_t size, Bytes *bytes);
uint32_t checksum_add(uint32_t checksum, const void *data, size_t size);
