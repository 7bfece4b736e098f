#pragma once

#include "tables/formats/grid.h"

/* CSV, or text with another delimiter. */
CellGrid delimited_read(Arena *arena, const char *text, char delimiter, size_t most_rows);
