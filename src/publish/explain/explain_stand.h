/* The part of an explanation that is about a unit's stand and its cells' factors. */
#pragma once

#include "account/model.h"

/* What the layers say of it, as rows of the section. */
void explain_traits(const Model *model, const Unit *unit, const char *section, Table *steps);
/* Its stands' age, stock and losses in each year. The unit's history is taken as true. */
void explain_stands(const Model *model, const Unit *unit, const char *title, FactorTrace *trace, Table *steps);
