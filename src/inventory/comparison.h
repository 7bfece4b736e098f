/* `toji compare`: the first account is turned into the second one step at a time, and each step's effect is its
 * cause's. */
#pragma once

#include "inventory/results.h"

/* Both must have fluxes in all of these years. */
Table *compare_accounts(Job *job, const Results *first, const Results *second, int first_year, int last_year);
