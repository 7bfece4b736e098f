/* Checks of size. A figure in the wrong unit is often larger than its place, or far from its neighbours. */
#pragma once

#include "tables/regions/figures.h"

/* The place and year in which some areas are largest beside the land that there is. */
typedef struct {
    double times; /* the areas over that land; 0 if there are none */
    double area_ha, land_ha;
    const char *land_name;
    const Figure *figure; /* one of the areas */
} LandExcess;

/* Maps of land cover take in tidal flats and some sea, and boundaries have moved. */
static const double MOST_TIMES_THE_LAND = 1.5;

/* `areas` are in hectares and do not overlap, but that a region may stand beside its parts. `region` is that of all of
 * them, or NULL. */
LandExcess land_excess(const Figures *figures, const Figure *areas, size_t count, const char *region);
bool refuse_excess(Job *job, const LandExcess *excess);

/* What a series is called; NULL for one that may jump, as burnt area does. */
typedef const char *(*SeriesTitle)(const void *state, int series);
/* Warns of a figure that is about a thousand times that of the year beside it, or of every other region. The figures
 * must have been merged. */
void figures_warn_of_jumps(const Figures *figures, SeriesTitle title, const void *state);
