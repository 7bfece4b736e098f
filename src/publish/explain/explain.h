/* The reasons for a figure, as rows under headings. */
#pragma once

#include "account/account.h"
#include "publish/export/parcels.h"

#define EXPLAIN_COLUMNS "section,when,what,#value,unit,detail"

/* What one hectare of a unit was and did, with its factors and arithmetic; only for these items. */
void explain_unit(const Model *model, const Unit *unit, const char *title, ItemSet items, Table *steps);
void explain_factors(const FactorList *factors, const char *section, Table *steps);
/* "forest to 2000; settlement from 2005" */
const char *history_text(Arena *arena, const Model *model, const Unit *unit);

/* Some land, made of units: the largest few in full, and every year's emissions of all together. */
bool explain_land(const Model *model, Holding *holdings, size_t count, Table *steps);
/* `row` is a line number of emissions.csv, or the line. */
bool explain_row(Model *model, const char *row, Table *steps);
