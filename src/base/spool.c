#include "base/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

struct Spool {
    Job *job;
    int file;
    _Atomic uint64_t size;
    uint8_t *memory;
    size_t memory_bytes;
};

static void spool_close(void *spool) {
    close(((Spool *)spool)->file);
}

static Spool *spool_on(Job *job, Arena *arena, int file) {
    TRY(file >= 0 || job_write_failed(job, job->scratch_folder));
    Spool *spool = NEW(arena, Spool, 1);
    *spool = (Spool){.job = job, .file = file, .size = (uint64_t)lseek(file, 0, SEEK_END)};
    return arena_adopt(arena, spool, spool_close);
}

Spool *spool_open(Job *job, Arena *arena, size_t memory_bytes) {
    char *path = arena_format(arena, "%s/toji-scratch-XXXXXX", job->scratch_folder);
    int file = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    if (file >= 0) unlink(path);
    Spool *spool = spool_on(job, arena, file);
    /* Pages that are never written cost nothing. */
    if (spool && memory_bytes) {
        spool->memory = NEW(arena, uint8_t, memory_bytes);
        spool->memory_bytes = memory_bytes;
    }
    return spool;
}

Spool *spool_open_named(Job *job, Arena *arena, const char *path) {
    return spool_on(job, arena, open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666));
}

uint64_t spool_size(const Spool *spool) {
    return spool->size;
}

bool spool_truncate(Spool *spool, uint64_t size) {
    spool->size = size;
    if (!ftruncate(spool->file, (off_t)size)) return true;
    return job_write_failed(spool->job, spool->job->scratch_folder);
}

int spool_file(const Spool *spool) {
    return spool->file;
}

static size_t bytes_in_memory(const Spool *spool, Extent extent) {
    return extent.offset < spool->memory_bytes ? MIN(extent.size, spool->memory_bytes - extent.offset) : 0;
}

bool spool_append(Spool *spool, const void *data, size_t size, Extent *extent) {
    *extent = (Extent){atomic_fetch_add(&spool->size, size), size};
    size_t done = bytes_in_memory(spool, *extent);
    if (done) memcpy(spool->memory + extent->offset, data, done);
    while (done < size) {
        ssize_t step = pwrite(spool->file, (const char *)data + done, size - done, (off_t)(extent->offset + done));
        if (step < 0 && errno != EINTR) return job_write_failed(spool->job, spool->job->scratch_folder);
        done += (size_t)MAX(step, 0);
    }
    return true;
}

/* A network file system sends a file's changes when any descriptor of it is closed. A sync would wait for the disk. */
bool spool_flush(Spool *spool) {
    int copy = fcntl(spool->file, F_DUPFD_CLOEXEC, 0);
    if (copy >= 0 && !close(copy)) return true;
    return job_write_failed(spool->job, spool->job->scratch_folder);
}

bool spool_read(Spool *spool, Extent extent, Arena *arena, Bytes *bytes) {
    RESERVE(arena, *bytes, bytes->count + extent.size);
    size_t done = bytes_in_memory(spool, extent);
    if (done) memcpy(bytes->items + bytes->count, spool->memory + extent.offset, done);
    while (done < extent.size) {
        ssize_t step =
            pread(spool->file, bytes->items + bytes->count + done, extent.size - done, (off_t)(extent.offset + done));
        if (step == 0 || (step < 0 && errno != EINTR))
            return FAIL(spool->job, "scratch_unreadable", "%s: cannot read a scratch file back. Check the disk",
                        spool->job->scratch_folder);
        done += (size_t)MAX(step, 0);
    }
    bytes->count += extent.size;
    return true;
}
