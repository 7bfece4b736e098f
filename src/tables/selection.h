/* What a table's keys in the project file add to its figures, and which of them they pick. */
#pragma once

#include "tables/facts.h"

/* Like `facts_read`, and then applies the keys `columns`, `unit` and `year`. If there is a COLUMN_YEAR, every figure
 * gets a year: from its labels, the key, the table's title or the file's name. */
bool facts_read_selected(Job *job, const Document *document, const SheetColumn *columns, Facts *facts);
