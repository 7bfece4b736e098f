/* Activity data: statistics by year and region. docs/activity.md explains them. */
#pragma once

#include "factors/factors.h"
#include "io/tables/measure.h"

struct Activity;
struct Ask;
struct Entry;

/* For a source that remembers earlier years. */
typedef struct {
    size_t state_size; /* of each region's state, which starts as zeros */
    /* Called for each region and year in turn, with no land, after that year's amounts have been applied. */
    void (*end_year)(struct Entry *entry);
} Carryover;

/* A statistic that tables may give. Each source defines its own. */
typedef struct ActivityKind {
    const char *name, *aliases;
    Measure measure;

    /* An item is known if it is listed, as "a|b", or if a row of `item_parameter` names it. */
    const char *items;
    const Parameter *item_parameter;
    bool (*knows_item)(const Factors *factors, const char *item); /* in place of both */
    bool needs_item;                                              /* otherwise none means the first */
    const char *korean_items;                                     /* "콩=soybean|감자=potato" */
    bool (*check_row)(Job *job, const char *place, const struct Activity *series);

    bool is_event;            /* it happens in its years alone, and needs no figure in others */
    bool overlaps_burnt_land; /* its area includes what a layer of fires shows */
    bool may_be_negative;     /* so parts may exceed their total */

    /* Where rows name no class. NULL is no land or, for shares, any. */
    const char *usual_land;
    const char *further_category;
    const char *items_on_paddy; /* if set, other items stay off paddy */
    bool on_organic_soil;       /* only there, and in any category; the usual land takes it if there is no such soil */
    bool prefers_remaining;     /* converted land gets some only where there is no other */

    /* An amount books these of the reported items, as an ITEM_LIST. Shares and factors have neither. */
    const int *gives;
    void (*apply)(struct Entry *entry);
    const Carryover *carryover;
    /* Or else it is a series of this factor, by default for these classes. */
    const Parameter *factor;
    const char *factor_classes;

    /* The amount on some land where no statistic gives its items; NaN for none. */
    double (*mapped_amount)(const struct Ask *ask, double area_ha);
    const Parameter *mapped_needs; /* without a row of which there never is one */
    Message mapped_warning;        /* for a statistic that leaves some of the land to the maps */

    const struct ActivityKind *overlaps;
    Message overlap_warning;
} ActivityKind;

/* Lists that end with NULL, and with NO_ITEM. */
#define ACTIVITY_LIST(...) ((const ActivityKind *const[]){__VA_ARGS__, NULL})
#define ITEM_LIST(...) ((const int[]){__VA_ARGS__, NO_ITEM})
enum { NO_ITEM = -1 };

enum { WHOLE_AREA = -1 };

typedef struct {
    int year;
    double amount;
    const char *place;
} ActivityPoint;

typedef struct Activity {
    const ActivityKind *kind;
    size_t kind_number; /* in the catalogue */
    const char *item;
    const char *land; /* a class or a category; "" for the activity's own land */
    int region;       /* or WHOLE_AREA */
    VECTOR(ActivityPoint) points;
    double *amounts; /* for each year of the account, in the activity's base unit; NaN where there is none */
    double uncertainty_pct;
    size_t draw; /* series that differ only in their region share one */
} Activity;

typedef struct {
    VECTOR(Activity) series; /* by kind, land, item and region */
    Names draws;
} Activities;

typedef struct {
    const LandClasses *classes;
    const Texts *regions; /* NULL if they are not known yet: any name then passes */
    int first_year, year_count;
    /* A region's area of a class or a category, or of all land for NULL. The function is NULL before the survey. */
    double (*land_ha)(void *land, size_t region, const char *name, int year);
    void *land;
} ActivityScope;

/* The item of a row that names none. */
const char *activity_first_item(Arena *arena, const ActivityKind *kind);
/* The class or category that a series is for; NULL for none. A series with no activity is of forest. */
const char *activity_land(const Activity *series);
bool activity_gives(const ActivityKind *kind, int item);
/* Whether both give some reported item. */
bool activities_give_alike(const ActivityKind *a, const ActivityKind *b);
/* Whether the maps can stand in for the activity, with these factors. */
bool activity_is_mapped(const ActivityKind *kind, const Factors *factors);
/* Whether the statistics have a figure for a reported item in a year. */
bool activities_give(const Activities *activities, int item, int year);

static inline bool activity_is_share(const ActivityKind *kind) {
    return kind->measure == SHARE;
}
