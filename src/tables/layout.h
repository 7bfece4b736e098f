/* Where the header of a table of statistics lies. It may have several rows, and need name no column. */
#pragma once

#include "tables/formats/cells.h"
#include "tables/labels.h"

typedef struct {
    CellGrid grid;
    size_t first_row;               /* of the header */
    VECTOR(const CellRow *) header; /* from the top */
    size_t first_data_row;
    size_t width;
    bool names_columns; /* one row names all the required ones, as toji's own form does */
    size_t naming_row;
} Layout;

bool layout_find(Job *job, Arena *arena, const TableFile *file, const SheetColumn *columns, Layout *layout);
/* Whether a cell holds a number, or a sign for a missing one. */
bool cell_is_figure(const char *text);
