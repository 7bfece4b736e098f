/* Wildfire and controlled burning. */
#pragma once

#include "sources/lookup.h"

extern const Parameter P_FIRE_CH4, P_FIRE_N2O;

typedef struct {
    double burnt_t_dm, ch4_t, n2o_t; /* NaN for want of a factor */
} Burning;

/* Of one hectare, which holds so much biomass. */
Burning fire_burning(Ask ask, double biomass_t_c_per_ha);
