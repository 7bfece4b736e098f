/* The input is the parts of a workbook, with form feeds between them. They are put in a sound zip. */
#include "cells.h"

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    static const char *PARTS[] = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels",
                                  "xl/sheet.xml",    "xl/strings.xml",
                                  "xl/styles.xml",   "_rels/.rels"};
    Pieces pieces = pieces_of(job->arena, data, size);
    Texts names = {PARTS, MIN(pieces.count, G_N_ELEMENTS(PARTS)), 0};
    Bytes zip = zip_of(job->arena, &names, pieces.items);
    return read_all_cells(job, zip.items, zip.count, size % 4 ? NULL : "doubts=warn\n");
}
