/* The one reader of users' tables: CSV, TSV and xlsx, as people and KOSIS save them. */
#pragma once

#include "io/document.h"

enum {
    COLUMN_REQUIRED = 1,
    COLUMN_NUMBER = 2,
    /* Where years run across the header, they fill the first of these columns and their cells the second. */
    COLUMN_YEAR = 4,
    COLUMN_BY_YEAR = 8,
};

typedef struct {
    const char *name;
    const char *aliases; /* "a|b", as keywords */
    int flags;
} SheetColumn;

typedef struct {
    const char *name;
    size_t column_count, row_count;
    const SheetColumn *columns;
    Texts cells;
    VECTOR(int) lines;
    const char **units; /* for each column, what its header has in brackets, or "" */
    char decimal_mark;
} Sheet;

/* `columns` ends with a NULL name. The sheet has these columns in this order; one that the file lacks is empty. */
bool sheet_read(Job *job, const Document *document, const SheetColumn *columns, Sheet *sheet);

static inline const char *sheet_text(const Sheet *sheet, size_t row, size_t column) {
    return sheet->cells.items[row * sheet->column_count + column];
}

/* "factors.csv, line 7" */
const char *sheet_place(Job *job, const Sheet *sheet, size_t row);
/* NaN where the cell has no value. "30%" is 30 in a column whose name ends in _pct, and otherwise 0.3. */
bool sheet_number(Job *job, const Sheet *sheet, size_t row, size_t column, double *number);
/* Like `sheet_number`, but refuses a negative number. */
bool sheet_amount(Job *job, const Sheet *sheet, size_t row, size_t column, double *number);
/* 0 where an optional cell is empty. */
bool sheet_year(Job *job, const Sheet *sheet, size_t row, size_t column, int *year);

#define REGION_ALIASES "지역|지역별|시도|시도별|시군구|시군구별|행정구역|행정구역별"
/* Whether a region's cell says "전국", "national" or the like. */
bool means_whole_area(const char *region);
