/* The raw cells of one table, and how the readers of each format fill them in. */
#pragma once

#include "base/arena.h"

typedef struct {
    int line;
    /* Trimmed, without empty ones at the end. The cells of a merged range are one and the same pointer. */
    Texts cells;
} CellRow;

/* One way to read a file: a delimiter, or a worksheet. Rows are never empty. */
typedef struct {
    VECTOR(CellRow) rows;
    char delimiter;           /* 0 in a workbook */
    const char *worksheet;    /* NULL in text */
    int broken_line;          /* where a quote was opened and not closed in its row, or 0 */
    const char *bare_formula; /* the first cell, as "D3", with a formula and no stored value; or NULL */
    size_t cell_count;
} CellGrid;

typedef VECTOR(CellGrid) CellGrids;

enum { HEADER_WITHIN_ROWS = 50 };

/* "" beyond the row's end. */
static inline const char *row_cell(const CellRow *row, size_t column) {
    return column < row->cells.count ? row->cells.items[column] : "";
}

/* Lines count from 1, and columns from 0. */
typedef struct {
    int line;
    size_t column;
} CellAddress;

bool grid_is_too_large(const CellGrid *grid);
void grid_put(Arena *arena, CellGrid *grid, CellAddress at, const char *text);
/* As a spreadsheet's number `format` shows it, where that changes its meaning: 0.15 as "15%", and 1 as "01". */
void grid_put_number(Arena *arena, CellGrid *grid, CellAddress at, double number, const char *format);
void grid_put_bare_formula(Arena *arena, CellGrid *grid, CellAddress at);
/* Gives every cell of a range the text of its first. */
void grid_merge(Arena *arena, CellGrid *grid, CellAddress first, CellAddress last);
/* "0%" for the formats that Excel numbers itself and that show per cent; else "". */
const char *builtin_number_format(int id);
