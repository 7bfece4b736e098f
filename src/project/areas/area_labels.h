/* What the labels of a table of areas mean: classes, totals, or measures other than area. */
#pragma once

#include "land/region_index.h"
#include "project/areas/table_classes.h"
#include "tables/facts.h"

/* The caller's columns for these. */
typedef struct {
    int land_class, name, measure, region;
    bool keeps_sums; /* a category may stand beside its classes */
} AreaColumns;

typedef enum { AREA_UNUSED, AREA_OF_CLASS, AREA_TOTAL } AreaRole;

typedef struct {
    AreaRole role;
    const char *land;  /* a class or a category. For a total: the one that it is the total of, or NULL for all land */
    int category;      /* of that land; -1 for none */
    const char *label; /* as the table writes it */
    const char **path; /* as an OutlineFigure has it */
} AreaMeaning;

/* One for each fact, or NULL after a fault. Those that are unused are settled in the receipt. Also finds the dimensions
 * that are regions. `known` may be NULL. */
AreaMeaning *area_labels_read(Facts *facts, AreaColumns columns, const ClassNamer *namer, const RegionIndex *known);
bool refuse_unknown_class(Job *job, const char *place, const char *text);
