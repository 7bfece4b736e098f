/* A scratch file with no name, which is gone however the process ends. Any thread may append and read. */
#pragma once

#include "base/job.h"

typedef struct Spool Spool;
typedef struct {
    uint64_t offset;
    size_t size;
} Extent;

/* Its first `memory_bytes` stay in memory. */
Spool *spool_open(Job *job, Arena *arena, size_t memory_bytes);
/* One with a name, which outlives the process. It keeps what the file holds until `spool_truncate`. */
Spool *spool_open_named(Job *job, Arena *arena, const char *path);
uint64_t spool_size(const Spool *spool);
bool spool_truncate(Spool *spool, uint64_t size);
int spool_file(const Spool *spool);
bool spool_append(Spool *spool, const void *data, size_t size, Extent *extent);
/* Lets other machines that share the disk read what was appended. */
bool spool_flush(Spool *spool);
/* Adds the extent's bytes to the end of `bytes`. */
bool spool_read(Spool *spool, Extent extent, Arena *arena, Bytes *bytes);
