/* The land that a layer of fires shows, which statistics of fire count too. */
#pragma once

#include "account/statistic.h"

/* [region][year]: hectares that no statistic has yet been set against. NULL if no layer shows any. Also keeps their
 * memos for the reporting tables. */
double *burnt_land_list(const Model *model, SeriesSet *regions, Arena *arena);
/* Takes them out of the regions' amounts. A figure for the whole area meets the burnt land of all that share it. */
void burnt_land_leave_out(const Model *model, double *burnt_ha, int year, RegionAmount *amounts);
