#pragma once

#include "tables/formats/grid.h"

/* The binary workbook of Excel 97 to 2003. libgsf opens its container. The records are read here, since FreeXL shows
 * neither merged cells, formats nor the values of formulas. False if it is none, or is older, encrypted or damaged. */
bool xls_read(Arena *arena, const uint8_t *data, size_t size, CellGrids *worksheets);
