/* A cell with no figure may mean that there was none, or that nobody knows. The two give different results. */
#pragma once

#include "factors/statistics/statistic_series.h"

/* A doubt for each missing figure that matters, unless the key `missing` settles it. The figures must have been merged.
 */
bool missing_figures_check(const ActivityFigures *read, const ActivityScope *scope);
