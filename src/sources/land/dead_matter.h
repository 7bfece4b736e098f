/* Dead wood and litter, which follow one rule. */
#pragma once

#include "sources/lookup.h"
#include "sources/source.h"

typedef struct dead_matter_factors {
    double wood_t_c_per_ha, litter_t_c_per_ha; /* of mature land */
} DeadMatterFactors;

typedef struct {
    double stock_t_c_per_ha;
    bool unknown;
} DeadStock;

typedef struct dead_matter_state {
    DeadStock wood, litter;
} DeadMatter;

DeadMatterFactors dead_matter_factors(Ask ask);
DeadMatter dead_matter_start(const LandClock *clock, const DeadMatterFactors *factors, const double *unused);
void dead_matter_step(DeadMatter *dead, const LandClock *clock, const HectareRules *rules,
                      const DeadMatterFactors *factors, const DeadMatterFactors *unchanged, HectareYear *year);
void dead_matter_take_stock(const DeadMatter *dead, const DeadMatterFactors *factors, HectareYear *year);
