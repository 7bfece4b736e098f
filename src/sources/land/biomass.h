/* Living biomass, above and below ground. */
#pragma once

#include "sources/lookup.h"
#include "sources/source.h"

extern const Parameter P_CARBON_FRACTION, P_ROOT_SHOOT, P_BEF, P_WOOD_DENSITY, P_GROWING_STOCK, P_AGB_STOCK,
    P_BIOMASS_STOCK, P_SITE_INDEX;

typedef struct biomass_factors {
    double stock_t_c_per_ha, max_t_c_per_ha;
    double growth_t_c_per_ha, old_growth_t_c_per_ha; /* the second may be unknown without harm */
    double series_step_t_c_per_ha;                   /* NaN unless the stock is a series of years */
    bool planted;
} BiomassFactors;

typedef struct biomass_state {
    double stock_t_c_per_ha;
    bool unknown;
} Biomass;

/* The form in which the tables give the land's stock. */
const Parameter *biomass_stock_parameter(const Ask *ask);
/* What turns a stock or growth in the parameter's own unit into t C/ha. */
double biomass_to_carbon(const Ask *ask, const Parameter *parameter);
/* The first goes by the class even where the land is not known. */
BiomassFactors biomass_of_class(Ask ask);
BiomassFactors biomass_factors(Ask ask);
Biomass biomass_start(const LandClock *clock, const BiomassFactors *factors, const double *unused);
void biomass_step(Biomass *biomass, const LandClock *clock, const HectareRules *rules, const BiomassFactors *factors,
                  const BiomassFactors *unchanged, HectareYear *year);
void biomass_take_stock(const Biomass *biomass, const BiomassFactors *factors, HectareYear *year);

/* Equations 2.8 and 2.10: from dry matter above ground, or its growth, to carbon above and below. */
static inline double biomass_t_c(double above_ground_t_dm, double root_shoot, double carbon_fraction) {
    return above_ground_t_dm * (1 + root_shoot) * carbon_fraction;
}
