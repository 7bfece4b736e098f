/* Organic carbon of mineral soil, to 30 cm: Equation 2.25. */
#pragma once

#include "sources/lookup.h"
#include "sources/source.h"

extern const Parameter P_SOC_STOCK;

typedef struct mineral_soil_factors {
    double reference_t_c_per_ha;
    double use_t_c_per_ha;   /* reference × F_LU × F_MG × F_I */
    double given_t_c_per_ha; /* NaN unless `soc_stock` overrides all else */
    double settled_share;    /* of the former use's equilibrium that a settlement keeps */
    bool use_unknown;        /* other land in name only, as unclassified parcels are */
    bool is_bare;            /* for a time, in which the soil goes on as it was */
    bool absent;             /* the soil is organic */
} SoilFactors;

typedef struct mineral_soil_state {
    double stock_t_c_per_ha, equilibrium_t_c_per_ha;
    double former_t_c_per_ha;                 /* the equilibrium of the use before a settlement */
    double to_go_t_c_per_ha, step_t_c_per_ha; /* after a change of class */
    /* Each year's drift of the equilibrium runs its own transition. */
    double drift_t_c_per_ha, *drift_begun;
    int year, drift_since, drift_until;
    bool unknown;
    bool is_kept; /* it is other land, but its soil does not go to nothing */
} MineralSoil;

SoilFactors mineral_soil_factors(Ask ask);
/* `drift_begun` is working memory, with a place for each year. Only that year writes it, so a copy of the soil can
 * go on later from where it was made. */
MineralSoil mineral_soil_start(const LandClock *clock, const SoilFactors *factors, double *drift_begun);
void mineral_soil_step(MineralSoil *soil, const LandClock *clock, const HectareRules *rules, const SoilFactors *factors,
                       const SoilFactors *unchanged, HectareYear *year);
void mineral_soil_take_stock(const MineralSoil *soil, const SoilFactors *factors, HectareYear *year);
