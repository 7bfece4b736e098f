/* The frame of a table: where its header, its rows of data and its margins lie in the file. Every reader starts here.
 *
 * Finding the frame takes guesses, and each guess that could lose or misplace a figure is checked. A complete row that
 * looks like a comment, a row of data that looks like a header, and a second table in the file are all doubts. */
#pragma once

#include "tables/layout/layout.h"
#include "tables/layout/margins.h"
#include "tables/table_receipt.h"

typedef struct {
    Job *job;
    const Document *document;
    const SheetColumn *columns;
    TablePurpose purpose;
    Layout layout;
    Margins margins;
    VECTOR(const CellRow *) rows; /* of data */
    TableReceipt *receipt;        /* in which all that lies outside those rows is settled */
} Frame;

/* `columns` ends with a NULL name. The frame lives in the job's arena. */
bool frame_open(Job *job, const Document *document, const SheetColumn *columns, TablePurpose purpose, Frame *frame);
/* The address of a cell in the file. */
CellAddress frame_address(const Frame *frame, const CellRow *row, size_t column);
/* Settles the numbers in one column of the rows of data. */
void frame_cover_column(const Frame *frame, size_t column, const char *what, Outcome outcome, const char *reason);
/* Settles them as used, where they are labels or say more of a figure. `named` is the reader's column, or NO_COLUMN. */
void frame_cover_known(const Frame *frame, size_t column, int named);
/* The lowest title of a column that is no mere unit; "" if it has none. */
const char *frame_title(const Frame *frame, size_t column);
/* For a row that seems to start another table. */
bool frame_doubt_second_table(const Frame *frame, const CellRow *row);
