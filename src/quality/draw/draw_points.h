/* Drawing points to be labelled. */
#pragma once

#include "quality/draw/draw_strata.h"

/* Draws so many points in each stratum, every hectare of it with the same chance, and writes them to a GeoPackage. The
 * table says what was drawn: class, mapped_ha, samples. */
Table *sample_points_write(Job *job, const DrawStrata *strata, const size_t *point_counts, int seed, const char *path);
