/* The XML spreadsheet of Excel 2003. */
#pragma once

#include "tables/formats/grid.h"

/* `text` is UTF-8, and each worksheet starts from `blank`. False unless it is well-formed. */
bool excel_xml_read(Arena *arena, const char *text, const CellGrid *blank, CellGrids *worksheets);
