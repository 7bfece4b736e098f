/* Drained organic soil. */
#pragma once

#include "sources/lookup.h"
#include "sources/source.h"

typedef struct organic_soil_factors {
    double t_co2_per_ha, t_n2o_per_ha;
} OrganicFactors;

OrganicFactors organic_soil_factors(Ask ask);
void organic_soil_step(const LandClock *clock, const OrganicFactors *factors, HectareYear *year);
