/* Management: the practices on some land, and the factors of its mineral soil that follow from them. */
#pragma once

#include "sources/lookup.h"

extern const Parameter P_F_LU, P_F_MG, P_F_I, P_PRACTICE;
/* The statistics of shares. Ends with NULL. */
extern const ActivityKind *const SOIL_SHARES[];

/* F_LU × F_MG × F_I, averaged over the practices of the land in that year. */
double soil_stock_change_factor(const Ask *ask);
/* Whether "a+b" names only practices that some factor has. */
bool practices_are_known(const Factors *factors, const char *practices);
