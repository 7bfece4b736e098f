/* The figures whose uncertainty is worked out. */
#pragma once

#include "account/totals.h"

/* The sectors, and the net of LULUCF. */
enum { FIGURE_LULUCF = SECTOR_COUNT, FIGURE_COUNT };

const char *figure_name(int figure);
/* Writes `[year][figure]`, with the trend in the first map's year. */
void account_figures(const Account *account, double *values);
