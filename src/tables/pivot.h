/* From the frame of a table to its facts: which columns hold labels and which figures, and the labels of each figure.
 */
#pragma once

#include "tables/facts.h"

/* One of `columns` is a COLUMN_VALUE. One may be a COLUMN_YEAR, and one may be named "unit". */
bool facts_read(Job *job, const Document *document, const SheetColumn *columns, Facts *facts);
