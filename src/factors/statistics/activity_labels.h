/* What the labels of a table of statistics mean: activities, items, classes, totals, or measures of no use. */
#pragma once

#include "factors/statistics/vocabulary.h"
#include "land/region_index.h"
#include "project/areas/table_classes.h"
#include "tables/facts.h"

/* The caller's columns for these. */
typedef struct {
    int activity, item, land_class, region;
} ActivityColumns;

typedef struct {
    bool is_used;
    const ActivityKind *kind; /* NULL for an area of forest, by which a total growing stock is divided */
    const char *item;
    const char *land;     /* a class, a category or "" */
    bool is_total_volume; /* of growing stock, unless its unit says otherwise */
    const char *chosen;   /* its labels among those that the key `columns` picked */
} ActivityMeaning;

/* One for each fact; NULL if the table makes no sense. A row that is refused is not used. Also finds the dimensions
 * that are regions. `known` may be NULL. */
ActivityMeaning *activity_labels_read(Facts *facts, ActivityColumns columns, const Vocabulary *vocabulary,
                                      const ClassNamer *namer, const RegionIndex *known);
