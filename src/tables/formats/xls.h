/* The binary workbook of Excel 97 to 2003. libgsf opens its container. The records are read here, since FreeXL shows
 * neither merged cells, formats nor the values of formulas. */
#pragma once

#include "tables/formats/foreign.h"
#include "tables/formats/grid.h"

/* Each worksheet starts from `blank`. False if the file is damaged, or else with `foreign` set to what it is. */
bool xls_read(Arena *arena, const Document *document, const CellGrid *blank, CellGrids *worksheets,
              const ForeignFormat **foreign);
