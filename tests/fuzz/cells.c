#include "cells.h"

#include "tables/formats/cells.h"
#include "tables/numeral.h"

#include <gsf/gsf.h>
#include <string.h>

bool fuzz_prepare(Job *job G_GNUC_UNUSED) {
    return true;
}

Pieces pieces_of(Arena *arena, const uint8_t *data, size_t size) {
    Pieces pieces = {0};
    for (size_t start = 0; start < size;) {
        const uint8_t *end = memchr(data + start, '\f', size - start);
        Bytes piece = {0};
        bytes_append(arena, &piece, data + start, end ? (size_t)(end - data) - start : size - start);
        PUSH(arena, pieces, piece);
        start += piece.count + 1;
    }
    return pieces;
}

Bytes zip_of(Arena *arena, const Texts *names, const Bytes *contents) {
    GsfOutput *memory = arena_adopt(arena, gsf_output_memory_new(), g_object_unref);
    GsfOutfile *zip = arena_adopt(arena, gsf_outfile_zip_new(memory, NULL), g_object_unref);
    for (size_t i = 0; i < names->count; i++) {
        GsfOutput *member =
            gsf_outfile_new_child_full(zip, names->items[i], false, "compression-level", GSF_ZIP_STORED, NULL);
        if (contents[i].count) gsf_output_write(member, contents[i].count, contents[i].items);
        gsf_output_close(member);
        g_object_unref(member);
    }
    gsf_output_close(GSF_OUTPUT(zip));
    Bytes bytes = {0};
    bytes_append(arena, &bytes, gsf_output_memory_get_bytes(GSF_OUTPUT_MEMORY(memory)),
                 (size_t)gsf_output_size(memory));
    return bytes;
}

static void check_grid(const CellGrid *grid) {
    enum { MOST_CHECKED = 1000 };
    size_t checked = 0;
    EACH (row, grid->rows) {
        REQUIRE(row == grid->rows.items || row->line > row[-1].line);
        REQUIRE(row->cells.count && *row->cells.items[row->cells.count - 1]);
        for (size_t i = 0; i < row->cells.count && checked < MOST_CHECKED; i++, checked++) {
            REQUIRE(g_utf8_validate(row->cells.items[i], -1, NULL));
            numeral_parse(row->cells.items[i], '.', &(double){0}, &(bool){false});
        }
    }
}

bool read_all_cells(Job *job, const uint8_t *data, size_t size, const char *keys) {
    Document document = document_of(job->arena, "table.xls", data, size);
    document.keys = keys;
    TableFile file;
    TRY(table_file_open(job, job->arena, &document, &file));
    /* A copy of the file is not parsed again. */
    Document copy = document_of(job->arena, "copy.xls", data, size);
    copy.keys = keys;
    TableFile again;
    REQUIRE(table_file_open(job_aside(job, job->arena), job->arena, &copy, &again) && again.parsed == file.parsed);
    EACH (way, file.ways) {
        CellGrid grid;
        check_grid(way);
        TRY(table_file_cells(job, job->arena, &file, way, &grid));
    }
    return true;
}
