/* A table with one header row that names its columns: a legend, a factor file or a list of samples. */
#pragma once

#include "tables/layout/frame.h"

/* One of the columns that stand in place of a COLUMN_DATED. */
typedef struct {
    const char *title, *stem; /* "ref_1985", and "ref" */
    int year;
    size_t cell;
} DatedColumn;

typedef struct {
    const char *name;
    size_t column_count, row_count;
    const SheetColumn *columns;
    Texts cells;
    VECTOR(DatedColumn) dated;
    Texts dated_cells;
    VECTOR(int) lines;
    Texts value_units;               /* for each row: the unit that the key `unit` or the value's header gives, or "" */
    VECTOR(CellAddress) value_cells; /* for each row: where its COLUMN_VALUE stands in the file */
    Frame frame;
    char decimal_mark;
} Sheet;

/* `columns` ends with a NULL name. The sheet has these columns in this order; one that the file lacks is empty. */
bool sheet_read(Job *job, const Document *document, const SheetColumn *columns, TablePurpose purpose, Sheet *sheet);
/* An entry in the receipt for the value of a row, which the caller settles. NULL for a built-in table. */
ReceiptEntry *sheet_enter_value(const Sheet *sheet, size_t row);
void sheet_leave_out_dated(const Sheet *sheet, const DatedColumn *column, const char *reason);
/* Checks the receipt of a sheet whose values all have entries. The caller publishes it. */
bool sheet_check(const Sheet *sheet);
/* Checks and publishes the receipt. The rows count as used, and `what` says what they are. */
bool sheet_close(const Sheet *sheet, const char *what);

static inline const char *sheet_text(const Sheet *sheet, size_t row, size_t column) {
    return sheet->cells.items[row * sheet->column_count + column];
}

static inline const char *sheet_dated_text(const Sheet *sheet, size_t row, const DatedColumn *column) {
    return sheet->dated_cells.items[row * sheet->dated.count + (size_t)(column - sheet->dated.items)];
}

/* Whether any row has something in the column. */
bool sheet_fills(const Sheet *sheet, size_t column);
/* "factors.csv, line 7" */
const char *sheet_place(Job *job, const Sheet *sheet, size_t row);
/* As `numeral_read` and `numeral_read_amount`. */
bool sheet_number(Job *job, const Sheet *sheet, size_t row, size_t column, double *number);
bool sheet_amount(Job *job, const Sheet *sheet, size_t row, size_t column, double *number);
/* 0 where an optional cell is empty. */
bool sheet_year(Job *job, const Sheet *sheet, size_t row, size_t column, int *year);
