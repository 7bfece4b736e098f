/* What KOSIS and other portals save under the name .xls: Excel 2003's XML, or a web page with tables. */
#pragma once

#include "tables/formats/grid.h"

bool text_is_markup(const char *text);
/* `text` is UTF-8, and each worksheet starts from `blank`. False if it is damaged. */
bool markup_read(Arena *arena, const char *text, const CellGrid *blank, CellGrids *worksheets);
