#pragma once

#include "correct/samples/strata.h"

/* Draws `per_stratum` points in each stratum, every hectare with the same chance, and writes them to a GeoPackage to be
 * labelled. The table says what was drawn: class, mapped_ha, samples. */
Table *sample_points_write(Job *job, const Stratification *strata, int per_stratum, int seed, const char *path);
