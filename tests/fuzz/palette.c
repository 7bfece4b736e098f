/* The input is a letter for the kind of palette, and then the file: c for .clr, d for .dbf, and any other for XML. */
#include "fuzz.h"

#include "tables/formats/palette.h"

bool fuzz_prepare(Job *job G_GNUC_UNUSED) {
    return true;
}

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    if (!size) return true;
    Document file = document_of(job->arena, data[0] == 'c' ? "map.clr" : "map.qml", data + 1, size - 1);
    if (data[0] == 'd') file.name = memory_file(job->arena, "map.dbf", file.data, file.size);
    Swatches swatches = palette_read(job, &file);
    EACH (swatch, swatches) {
        REQUIRE(g_utf8_validate(swatch->code, -1, NULL));
        REQUIRE(g_utf8_validate(swatch->label, -1, NULL));
        REQUIRE(g_utf8_validate(swatch->colour, -1, NULL));
    }
    return job->status == TOJI_OK;
}
