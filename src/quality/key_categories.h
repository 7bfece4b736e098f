#pragma once

#include "account/totals.h"

/* Approach 1 of the 2006 Guidelines, Volume 1, Chapter 4, among the categories of this account: by their level in the
 * last year (Equation 4.1), and by their trend since the first year with fluxes (Equations 4.2 and 4.3). */
Table *key_category_table(const Model *model, const YearTotals *totals, Arena *arena);
