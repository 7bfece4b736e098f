/* Excel's zipped workbook. No C library in Debian shows its merged cells and number formats. */
#pragma once

#include "tables/formats/grid.h"
#include "tables/formats/zip.h"

bool zip_is_workbook(const Zip *zip);
/* Each worksheet starts from `blank`. */
Unpacking xlsx_read(Arena *arena, const Zip *zip, const CellGrid *blank, CellGrids *worksheets);
