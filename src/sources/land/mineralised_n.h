/* N2O from the nitrogen that a loss of soil carbon sets free. */
#pragma once

#include "sources/lookup.h"
#include "sources/source.h"

typedef struct mineralised_n_factors {
    double direct_t_n2o_per_t_c, indirect_t_n2o_per_t_c;
} MineralisedFactors;

MineralisedFactors mineralised_n_factors(Ask ask);
void mineralised_n_step(const LandClock *clock, const MineralisedFactors *factors, HectareYear *year);
