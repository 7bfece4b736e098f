/* The input is the records of a workbook, which are put in a sound compound file. */
#include "cells.h"

#include <gsf/gsf.h>
#include <string.h>

/* Mutation moves the worksheets, so this tells the workbook where each now starts. */
static void point_to_worksheets(Arena *arena, Bytes *stream) {
    enum { RECORD_BOUND_SHEET = 0x85, RECORD_BOF = 0x809 };
    VECTOR(size_t) pointers = {0};
    size_t sheet = 0;
    for (size_t at = 0; at + 8 <= stream->count; at += 4 + (size_t)GSF_LE_GET_GUINT16(stream->items + at + 2)) {
        unsigned type = GSF_LE_GET_GUINT16(stream->items + at);
        if (type == RECORD_BOUND_SHEET) PUSH(arena, pointers, at + 4);
        if (type != RECORD_BOF || sheet == pointers.count) continue;
        uint32_t start = GUINT32_TO_LE((uint32_t)at);
        memcpy(stream->items + pointers.items[sheet++], &start, sizeof start);
    }
}

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    if (!size) return true;
    Arena *arena = job->arena;
    Bytes stream = {0};
    bytes_append(arena, &stream, data, size);
    point_to_worksheets(arena, &stream);
    GsfOutput *memory = arena_adopt(arena, gsf_output_memory_new(), g_object_unref);
    GsfOutfile *container = arena_adopt(arena, gsf_outfile_msole_new(memory), g_object_unref);
    GsfOutput *workbook = arena_adopt(arena, gsf_outfile_new_child(container, "Workbook", false), g_object_unref);
    gsf_output_write(workbook, stream.count, stream.items);
    gsf_output_close(workbook);
    gsf_output_close(GSF_OUTPUT(container));
    const uint8_t *file = gsf_output_memory_get_bytes(GSF_OUTPUT_MEMORY(memory));
    return read_all_cells(job, file, (size_t)gsf_output_size(memory), size % 4 ? NULL : "doubts=warn\n");
}
