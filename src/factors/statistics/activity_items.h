/* Which rows of a published table are the items of an activity, and which are totals or finer parts of those.
 *
 * The figures that are used are the coarsest that still tell the items apart:
 *
 *     폐기물 종류           총계 소각   공공처리 소각
 *     가연성   소계         total       left out
 *     가연성   폐지류       used        left out, since 총계 has it
 *
 * A label that toji does not know, such as 가연성, may be a group above an item or a part below one. In the place of an
 * item it is refused. */
#pragma once

#include "factors/statistics/vocabulary.h"
#include "project/areas/table_classes.h"
#include "tables/totals.h"

typedef struct {
    FigureRole role;          /* a part is used, and a figure apart is left out */
    const char *reason;       /* for which it is left out; NULL for an unknown measure, and "" for a sum of others */
    const char *title;        /* in the receipt, unless it is used */
    const ActivityKind *kind; /* NULL for an area of forest, by which a total growing stock is divided */
    const char *item;
    const char *land;     /* a class, a category or "" */
    bool is_total_volume; /* of growing stock, unless its unit says otherwise */
    const char *addend;   /* figures of one series add up if they differ in this */
    const char **path;    /* as an OutlineFigure has it */
} ActivityMeaning;

/* All figures that have the same labels, whatever their year and region. */
typedef struct LabelSet {
    const Fact *fact; /* the first of them */
    bool has_amount;  /* one of them is above or below 0 */
    const ActivityKind *kind;
    bool is_forest_area, is_mean;
    const char **rests; /* by free dimension: the label, without the name of that activity */
    ActivityMeaning meaning;
    const struct LabelSet *whole; /* of which it is a finer part, and for which it is left out; or NULL */
} LabelSet;

typedef struct {
    Job *job;
    Arena *arena;
    Facts *facts;
    const Vocabulary *vocabulary;
    const ClassNamer *namer;
    VECTOR(size_t) free; /* the dimensions whose labels say what a figure is */
    VECTOR(LabelSet) sets;
} LabelledTable;

/* Sets the role, the path and the reason of each set that names a measure. The `item` and `land` of those that are used
 * are the labels that name them, or "". */
bool activity_items_read(LabelledTable *table);
/* A finer part may be left out only where its whole has a figure for the same year and region. `set_of` numbers the set
 * of each fact. */
bool activity_wholes_check(const LabelledTable *table, const int *set_of);
/* Whether a label is empty, a total, an item of the activity or a class. */
bool label_is_detail(const LabelledTable *table, const ActivityKind *kind, const char *text);
