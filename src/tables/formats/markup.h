#pragma once

#include "tables/formats/grid.h"

/* What KOSIS and other portals save under the name .xls: Excel 2003's XML, or a web page with tables. `text` is UTF-8.
 * False if it is damaged. */
bool markup_read(Arena *arena, const char *text, CellGrids *worksheets);
bool text_is_markup(const char *text);
