/* Activity data: statistics by year and region. docs/activity.md explains them. */
#pragma once

#include "factors/factors.h"
#include "tables/measure.h"

struct Activity;
struct Ask;
struct Entry;
struct Yearbook;

/* A statistic that tables may give. Each source defines its own. */
typedef struct ActivityKind {
    const char *name, *aliases;
    Measure measure;
    const char *substance;      /* that its unit may name, as "t BOD" does */
    const Parameter *dry_share; /* which turns dry tonnes into wet; NULL if it takes none */

    /* An item is known if it is listed, as "a|b", or if a row of `item_parameter` names it. */
    const char *items;
    const Parameter *item_parameter;
    bool (*knows_item)(const Factors *factors, const char *item); /* in place of both */
    bool needs_item;                                              /* otherwise none means the first */
    const char *korean_items;                                     /* "콩=soybean|감자=potato" */
    bool (*check_row)(Job *job, const char *place, const struct Activity *series);

    /* The ways in which it may be handled, as "a|b"; a row of the parameter adds one. Of shares, these are the parts.
     */
    const char *systems;
    const Parameter *system_parameter;
    bool has_facilities;
    bool is_waste;        /* it may be given both where it arose and where it was treated */
    bool items_are_apart; /* its items and systems are different waste, and never another division of the same */

    bool has_history;         /* years outside the account count too */
    bool is_event;            /* it happens in its years alone, and needs no figure in others */
    bool overlaps_burnt_land; /* its area includes what a layer of fires shows */
    bool may_be_negative;     /* so parts may exceed their total */

    /* Where rows name no class. NULL is no land or, for shares, any. */
    const char *usual_land;
    const char *further_category;
    const char *items_on_paddy; /* if set, other items stay off paddy */
    bool on_organic_soil;       /* only there, and in any category; the usual land takes it if there is no such soil */
    bool prefers_remaining;     /* converted land gets some only where there is no other */
    bool counts_people;         /* it gives nothing itself, and shares out the following */
    bool goes_with_people;      /* among regions that all have a population, and only otherwise with its land */
    bool stays_whole;           /* its source shares out the whole area's figure */

    /* An amount books these of the reported items, as an ITEM_LIST. Shares and factors have neither. */
    const int *gives;
    void (*apply)(struct Entry *entry);
    /* In place of that, it takes all years of all activities that name it together. False after a refusal. */
    bool (*reckon)(struct Yearbook *book);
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
    const char *land;              /* a class or a category; "" for the activity's own land */
    const char *system, *facility; /* or "" */
    bool by_treatment;             /* it is waste where it was treated, and not where it arose */
    int region;                    /* or WHOLE_AREA */
    VECTOR(ActivityPoint) points;
    /* By year, from the `earliest` to the `latest`, in the activity's base unit; NaN where there is none. */
    double *amounts;
    const bool *is_repeated; /* for those years, whether the other basis gives the same waste; NULL if it never does */
    double uncertainty_pct;
    size_t draw; /* series that differ only in their region or facility share one */
} Activity;

typedef struct {
    VECTOR(Activity) series; /* by kind, land, item, system, basis, facility and region */
    Names draws;
    int earliest, latest;    /* years count from the first map, so the earliest may be negative */
    const Activity **people; /* by region, with NULL for "unassigned"; NULL unless all the others have a population */
} Activities;

typedef struct {
    const LandClasses *classes;
    const Texts *regions; /* NULL if they are not known yet: any name then passes */
    int first_year, year_count;
    /* A region's area of a class or a category, or of all land for NULL. The function is NULL before the survey. */
    double (*land_ha)(void *land, size_t region, const char *name, int year);
    void *land;
    bool has_no_land;
    bool has_all_land; /* a table of areas may list only some classes */
} ActivityScope;

/* "lime, dolomite, cropland" */
const char *activity_title(Arena *arena, const Activity *series);
/* The item of a row that names none. */
const char *activity_first_item(Arena *arena, const ActivityKind *kind);
/* The class or category that a series is for; NULL for none. A series with no activity is of forest. */
const char *activity_land(const Activity *series);
bool activity_gives(const ActivityKind *kind, int item);
/* Whether they differ in nothing but their region. */
bool activities_are_one_statistic(const Activity *a, const Activity *b);
/* Whether two series of shares are parts of the same whole. */
bool activities_share_whole(const Activity *a, const Activity *b);
/* Of the whole area, over the series that `is_wanted` picks, or all if it is NULL. NaN if there is no figure. */
double activities_total(const Activities *activities, const ActivityKind *kind, int year,
                        bool (*is_wanted)(const Activity *series, int year));
/* In that calendar year or, beyond the series, in its nearest. The points must be in order. */
double activity_nearest(const Activity *series, int calendar_year);
/* Whether both give some reported item. */
bool activities_give_alike(const ActivityKind *a, const ActivityKind *b);
/* Whether the maps can stand in for the activity, with these factors. */
bool activity_is_mapped(const ActivityKind *kind, const Factors *factors);
/* Whether the statistics have a figure for a reported item in a year. `of_item` is theirs, or NULL for any. */
bool activities_give(const Activities *activities, int item, const char *of_item, int year);

static inline bool activity_is_share(const ActivityKind *kind) {
    return kind->measure == SHARE;
}
