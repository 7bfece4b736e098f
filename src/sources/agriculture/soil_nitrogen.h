/* N2O from nitrogen that is put on soils. */
#pragma once

#include "sources/entry.h"

extern const Parameter P_EF1, P_EF4, P_EF5, P_FRAC_LEACH;
extern const ActivityKind A_MANURE_APPLIED;

#define SOIL_NITROGEN_ITEMS SOIL_N_DIRECT, SOIL_N_INDIRECT, FERTILISER_N

void entry_add_manure(const Entry *entry, double t_n);
/* The direct emission has a factor of its own, and is the caller's. */
void entry_add_indirect_of_grazing(const Entry *entry, double t_n);

/* Equation 11.1. */
static inline double direct_t_n2o(double input_t_n, double ef1) {
    return input_t_n * ef1 * N2O_PER_N;
}

/* Equation 11.10. */
static inline double leached_t_n2o(double input_t_n, double leached_share, double ef5) {
    return input_t_n * leached_share * ef5 * N2O_PER_N;
}
