#include "publish/maps/unit_values.h"

#include "base/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

static void unmap(void *state) {
    munmap(((UnitValues *)state)->values, ((UnitValues *)state)->mapped_bytes);
}

UnitValues *unit_values_open(Job *job, Arena *arena, size_t unit_count, size_t band_count, const Slopes *slopes) {
    size_t width = band_count + (slopes ? slopes->count : 0);
    UnitValues *values = NEW(arena, UnitValues, 1);
    size_t unit_bytes = width * sizeof(float);
    size_t bytes = (unit_count + 1) * unit_bytes;
    size_t budget = 2 * job_memory_share(job, 5);
    *values = (UnitValues){
        .unit_count = unit_count, .width = width, .band_count = band_count, .units_at_once = unit_count + 1};
    if (slopes) values->slopes = *slopes;
    if (bytes <= budget) {
        values->values = NEW(arena, float, (unit_count + 1) * width);
    } else {
        Spool *spool = spool_open(job, arena, 0);
        TRY(spool);
        /* Space is claimed now, since a full disk under a mapping would end the process. */
        errno = posix_fallocate(spool_file(spool), 0, (off_t)bytes);
        if (errno) {
            job_write_failed(job, job->scratch_folder);
            return NULL;
        }
        values->values = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, spool_file(spool), 0);
        if (values->values == MAP_FAILED) {
            job_write_failed(job, job->scratch_folder);
            return NULL;
        }
        values->mapped_bytes = bytes;
        values->units_at_once = MAX(budget / (size_t)job->thread_count / unit_bytes, 1024);
        arena_adopt(arena, values, unmap);
    }
    for (size_t i = 0; i < width; i++) values->values[i] = NAN;
    return values;
}

void unit_values_let_go(const UnitValues *values, size_t first_unit, size_t count) {
    if (!values->mapped_bytes) return;
    size_t unit_bytes = values->width * sizeof(float);
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t start = first_unit * unit_bytes / page * page;
    madvise((char *)values->values + start, MIN((first_unit + count) * unit_bytes, values->mapped_bytes) - start,
            MADV_DONTNEED);
}
