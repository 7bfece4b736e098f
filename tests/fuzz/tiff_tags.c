/* The input is a TIFF. */
#include "fuzz.h"

#include "base/text.h"
#include "geo/files/tiff_tags.h"

bool fuzz_prepare(Job *job G_GNUC_UNUSED) {
    return true;
}

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    const char *path = memory_file(job->arena, "map.tif", data, size);
    const char *tags = tiff_crs_tags(job->arena, path);
    /* Memory that was never filled in would differ between readings. */
    REQUIRE(text_equal(tags, tiff_crs_tags(job->arena, path)));
    return true;
}
