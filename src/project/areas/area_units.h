/* The unit of a table of areas, and whether the land could hold so many hectares. */
#pragma once

#include "project/areas/area_labels.h"
#include "tables/regions/figures.h"

/* Gives every fact that states no unit the one that it must have. That is the hectare, unless the table's provinces
 * rule it out and leave just one other. Areas that their place cannot hold are refused.
 *
 * `meanings` and `placed` have one for each fact; `meanings` is NULL for matrices. `region` is that of a table with
 * none, or NULL. */
bool area_units_settle(Facts *facts, const AreaMeaning *meanings, const Figure *placed, const Figures *figures,
                       const char *region);
/* A fact's area, once its unit is settled. A dash is 0, and a figure that is missing is NaN unless a key says 0. */
bool fact_area_ha(const Facts *facts, const Fact *fact, int value_column, Figure *figure);
