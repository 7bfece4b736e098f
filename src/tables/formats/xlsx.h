#pragma once

#include "tables/formats/grid.h"

/* Excel's zipped workbook, under a /vsizip path. No C library in Debian shows its merged cells and number formats.
 * False if it is none. */
bool xlsx_read(Arena *arena, const char *archive, CellGrids *worksheets);
