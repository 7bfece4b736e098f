/* One hectare, from one year to the next: the kernels of all mapped items together. */
#pragma once

#include "carbon/biomass.h"
#include "carbon/dead_matter.h"
#include "carbon/items.h"
#include "carbon/mineral_soil.h"

/* The factors for a class, an origin, a place and a year. */
typedef struct {
    BiomassFactors biomass;
    double dead_t_c_per_ha[2]; /* dead wood, litter */
    SoilFactors soil;
    double direct_t_n2o_per_t_c, indirect_t_n2o_per_t_c;
    bool organic, flooded;
    /* Tonnes of gas on a hectare; 0 where the item does not apply. */
    double organic_t_co2, organic_t_n2o, flooded_t_co2, new_flooded_t_ch4, old_flooded_t_ch4;
    double flooded_co2_years;
} HectareFactors;

typedef struct {
    SoilRule soil_rule;
    int transition_years;
    bool degrade_forest;
} HectareRules;

typedef struct {
    LandClock clock;
    Biomass biomass;
    DeadMatter dead[2];
    MineralSoil soil;
} Hectare;

typedef struct {
    double stock_t_c[POOL_COUNT];
    double emitted_t[MAPPED_ITEM_COUNT]; /* of each item's gas; a removal is negative */
    double cleared_t_c, at_stake_t_c;
    unsigned not_estimated; /* a bit for each item, and after MAPPED_ITEM_COUNT one for each pool's stock */
} HectareYear;

/* `drift_begun` is as for `mineral_soil_start`. */
void hectare_start(Hectare *hectare, LandClock clock, const HectareFactors *factors, double *drift_begun,
                   HectareYear *year);
/* A year of stocks alone, with no flux. */
void hectare_take_stock(const Hectare *hectare, const HectareFactors *factors, HectareYear *year);
/* After the clock's tick. `unchanged` is as for `mineral_soil_step`. */
void hectare_step(Hectare *hectare, const HectareRules *rules, const HectareFactors *factors,
                  const HectareFactors *unchanged, HectareYear *year);
