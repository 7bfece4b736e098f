/* What one row would mean as a header that names the columns. */
#pragma once

#include "tables/formats/grid.h"
#include "tables/labels.h"

/* No more of a row's cells are read as titles. */
enum { MOST_TITLES = 1000 };

typedef struct {
    size_t row;
    int cell_of[MOST_COLUMNS]; /* or NO_COLUMN */
    VECTOR(int) year_cells;    /* where years run across */
    VECTOR(int) dated_cells;   /* in place of a COLUMN_DATED */
    const char *repeated;      /* a title */
    const char *missing;       /* a required column's name */
    int known_count;
} Header;

/* The first row with every required column, or else the row that comes closest. */
Header header_find(Arena *arena, const Document *document, const CellGrid *grid, const SheetColumn *columns);
/* Files joined end to end repeat their header. */
bool rows_are_equal(const CellRow *a, const CellRow *b);
/* Refuses a row of text with more cells than the header's `width`. */
bool row_check_width(Job *job, const Document *document, const CellGrid *grid, const CellRow *row, size_t width);
bool refuse_no_rows(Job *job, const Document *document);
