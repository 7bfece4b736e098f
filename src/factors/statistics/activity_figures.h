/* Tables of statistics, as figures in the activities' base units. */
#pragma once

#include "factors/statistics/statistic_series.h"
#include "land/region_index.h"

/* `regions` may be NULL. */
bool activity_figures_read(Job *job, const Documents *files, const LandClasses *classes, const RegionIndex *regions,
                           const Factors *factors, ActivityFigures *read);
