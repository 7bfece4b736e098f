/* A cell with no figure may mean that there was none, or that nobody knows. The two give different results. */
#pragma once

#include "factors/statistics/statistic_series.h"

/* A doubt for each missing figure that matters, unless the key `missing` settles it. The figures must have been merged.
 */
bool missing_figures_check(const ActivityFigures *read, const ActivityScope *scope);
/* A doubt for a year that is the sum of some of its months or quarters, or that is also given whole. It looks at one
 * table's figures, from `first` on, before they are merged. */
bool years_check_whole(const ActivityFigures *read, size_t first);
