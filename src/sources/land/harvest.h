/* Wood that is felled, and fuelwood. */
#pragma once

#include "sources/entry.h"

extern const ActivityKind A_HARVEST, A_FUELWOOD;

/* The m3 that harvest statistics are taken to have from so much cleared biomass of the entry's forest. */
double harvest_m3_from_clearing(Entry entry, double cleared_t_c);
