/* What the labels of a table of statistics mean: activities, items, classes, totals, or measures of no use. */
#pragma once

#include "factors/statistics/activity_items.h"
#include "land/region_index.h"

/* The caller's columns for these. */
typedef struct {
    int activity, item, land_class, region;
} ActivityColumns;

/* One for each fact; NULL if the table makes no sense. A row that is refused is a figure apart. Also finds the
 * dimensions that are regions. `known` may be NULL. */
ActivityMeaning *activity_labels_read(Facts *facts, ActivityColumns columns, const Vocabulary *vocabulary,
                                      const ClassNamer *namer, const RegionIndex *known);
