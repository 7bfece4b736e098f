/* The raw cells of one table, and how the readers of each format fill them in. */
#pragma once

#include "base/arena.h"

typedef struct {
    int line;
    /* Trimmed, without empty ones at the end. The cells of a merged range are one and the same pointer. */
    Texts cells;
    int indent; /* of its first cell that has any, in blanks */
} CellRow;

/* Lines count from 1, and columns from 0. */
typedef struct {
    int line;
    size_t column;
} CellAddress;

typedef struct {
    CellAddress first, last;
} CellRange;

typedef VECTOR(CellRange) CellRanges;

typedef enum {
    DOUBT_FORMAT,       /* the number format shows something other than the stored number */
    DOUBT_PRINTED_UNIT, /* the number format prints a word beside it */
    DOUBT_DATE,         /* a date was kept as its stored number */
    DOUBT_DIGITS,       /* digits stand together that may not be one number */
    DOUBT_MARK,         /* text such as "1.250" was kept as a decimal, beside decimal commas */
    DOUBT_FORMULA,      /* the stored result of a formula may be a placeholder */
    DOUBT_DAMAGE,       /* part of the table is missing from the file, or out of its place */
    DOUBT_TABLES,       /* a page's tables were kept as one */
} CellDoubtKind;

/* A cell of which it is not certain what a person sees. The grid holds what the file stores. */
typedef struct {
    CellDoubtKind kind;
    CellAddress at;
    const char *cause; /* the number format, or the text; else "" */
    const char *unit;  /* of DOUBT_PRINTED_UNIT */
} CellDoubt;

/* One way to read a file: a delimiter, or a worksheet. Rows are never empty. */
typedef struct {
    VECTOR(CellRow) rows;
    char delimiter;           /* 0 in a workbook */
    const char *worksheet;    /* NULL in text */
    int broken_line;          /* where a quote was opened and not closed in its row, or 0 */
    const char *bare_formula; /* the first cell, as "D3", with a formula and no stored value; or NULL */
    size_t cell_count;
    VECTOR(CellDoubt) doubts;
    bool dates_from_1904; /* and not from 1900 */
    bool is_from_ledger;  /* of an earlier release, which read a date as its stored number and a page as one table */
} CellGrid;

typedef VECTOR(CellGrid) CellGrids;

enum { HEADER_WITHIN_ROWS = 50, BLANKS_AN_INDENT = 2 };

/* "" beyond the row's end. */
static inline const char *row_cell(const CellRow *row, size_t column) {
    return column < row->cells.count ? row->cells.items[column] : "";
}

bool grid_is_too_large(const CellGrid *grid);
/* NULL if the line is empty. */
const CellRow *grid_row(const CellGrid *grid, int line);
/* `text` may be rich (rich_text.h). Raised footnote marks are left out. */
void grid_put(Arena *arena, CellGrid *grid, CellAddress at, const char *text);
/* As a spreadsheet's number `format` shows it, where that changes its meaning (number_format.h). */
void grid_put_number(Arena *arena, CellGrid *grid, CellAddress at, double number, const char *format);
/* The same for text, whose format may print a unit too. */
void grid_put_text(Arena *arena, CellGrid *grid, CellAddress at, const char *text, const char *format);
/* The same for a date written as "2020-12-31T00:00:00". */
void grid_put_date(Arena *arena, CellGrid *grid, CellAddress at, const char *date, const char *format);
/* For a number that is already text, to which a spreadsheet may add by `format`. */
void grid_check_format(Arena *arena, CellGrid *grid, CellAddress at, const char *format);
void grid_put_bare_formula(Arena *arena, CellGrid *grid, CellAddress at);
/* Keeps the first doubt of each kind; of printed units, the first of each in a column. */
void grid_doubt(Arena *arena, CellGrid *grid, CellDoubt doubt);
/* For a cell that was just put, and that a format or leading blanks set in. A number is only aligned by that. */
void grid_indent(CellGrid *grid, CellAddress at, int blanks);
/* Gives every cell of a range the text of its first. */
void grid_merge(Arena *arena, CellGrid *grid, CellAddress first, CellAddress last);
/* An empty grid for the workbook's next worksheet. The limit on cells is for all of them together. */
CellGrid grid_after(const CellGrid *previous, const char *worksheet);

/* Column 0 is "A". */
const char *column_letters(Arena *arena, size_t column);
/* As "D3". */
const char *cell_name(Arena *arena, CellAddress at);
