/* Which worksheet or delimiter gives the table, and where its header lies. */
#pragma once

#include "tables/formats/cells.h"
#include "tables/layout/header.h"
#include "tables/layout/range.h"

/* The header of a table of figures may have several rows, and need name no column. That of any other is one row. */
typedef enum { TABLE_OF_CODES, TABLE_OF_POINTS, TABLE_OF_FACTORS, TABLE_OF_FIGURES } TablePurpose;

typedef struct {
    CellGrid whole_grid;
    CellRange range;
    CellGrid grid;                  /* the cells in that range */
    size_t first_row;               /* of the header */
    VECTOR(const CellRow *) header; /* from the top */
    size_t first_data_row;
    size_t width;
    bool names_columns; /* one row names all the required ones, as toji's own form does */
    Header titles;      /* what that row says */
} Layout;

bool layout_find(Job *job, const TableFile *file, const SheetColumn *columns, TablePurpose purpose, Layout *layout);
/* Whether a cell holds a number, or a sign for a missing one. */
bool cell_is_figure(const char *text);
/* Whether the file has a header with all the required columns. A file that cannot be read has none. */
bool table_has_columns_named(const Job *job, const Document *document, const SheetColumn *columns);
