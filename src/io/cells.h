/* The raw cells of a table file. */
#pragma once

#include "io/document.h"

typedef struct {
    int line;
    Texts cells; /* trimmed, without empty ones at the end */
} CellRow;

/* One way to read a file: a delimiter, or a worksheet. Rows are never empty. */
typedef struct {
    VECTOR(CellRow) rows;
    char delimiter;        /* 0 in a workbook */
    const char *worksheet; /* NULL in text */
    int broken_line;       /* where a quote was opened and never closed, or 0 */
    bool too_large;
} CellGrid;

typedef VECTOR(CellGrid) CellGrids;

enum { HEADER_WITHIN_ROWS = 50 };

/* A GeoPackage, in which labelled samples come back, counts as a workbook whose layers are its sheets. */
bool document_is_workbook(const Document *document);
bool cells_from_workbook(Job *job, Arena *arena, const Document *document, CellGrids *worksheets);
CellGrid cells_from_text(Arena *arena, const char *text, char delimiter, size_t most_rows);
