/* Why a figure is not a number: the notation keys of the reporting guidelines. */
#pragma once

#include "account/totals.h"

/* For an item on a sector's remaining or converted land. */
Notation notation_of(const Model *model, const YearTotals *totals, int year, int sector, bool converted,
                     const Line *line, Item item);
/* Every sector, item and year, for the whole area. */
Table *completeness_table(const Model *model, const YearTotals *totals, Arena *arena);
