/* The key `range`, which names the cells of a table in a file that holds more. */
#pragma once

#include "io/document.h"
#include "tables/formats/grid.h"

bool range_is_given(const CellRange *range);
/* From "A5:F20", "5:20" or "A:F". Without the key, the range holds every cell. */
bool range_read(Job *job, const Document *document, CellRange *range);
/* The cells in the range. Rows keep their lines, and columns count from the first of the range. */
CellGrid range_crop(Arena *arena, const CellRange *range, const CellGrid *grid);
