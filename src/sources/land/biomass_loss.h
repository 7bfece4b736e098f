/* What harvest, storms and fire share: they take biomass that the hectares carry. */
#pragma once

#include "sources/entry.h"
#include "sources/land/biomass.h"

extern const Parameter P_CLEARING_OVERLAP;

#define NO_VEGETATION N_("other land has no vegetation or management")

/* The mean biomass of the tract's class and origin at the start of the year. */
double entry_biomass_t_c_per_ha(const Entry *entry);
/* Notes a loss, to be booked once all are known. NaN makes the item NE. */
void entry_take_biomass(const Entry *entry, Item item, double t_c);
