/* A web page's tables. Its headings and paragraphs become rows too, since they may state the unit. */
#pragma once

#include "tables/formats/grid.h"

/* One worksheet, "page"; or "table 1", "table 2" and so on, if several tables hold figures. `text` is UTF-8, and each
 * worksheet starts from `blank`. False if it cannot be parsed. */
bool web_page_read(Arena *arena, const char *text, const CellGrid *blank, CellGrids *worksheets);
