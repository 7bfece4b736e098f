/* Factors, and the rule by which one row wins. */
#pragma once

#include "factors/catalogue.h"
#include "io/table.h"
#include "project/legend.h"

/* In the order that settles a tie between equally specific rows. */
typedef enum {
    BY_CLASS,
    BY_ITEM,
    BY_ORIGIN,
    BY_REGION,
    BY_SOIL,
    BY_CLIMATE,
    BY_ECOZONE,
    BY_CONTINENT,
    BY_FOREST_CONDITION,
    BY_SYSTEM,
    BY_FACILITY,
    BY_LIVESTOCK_REGION,
    SELECTOR_COUNT
} Selector;

typedef struct {
    int year, line; /* year 0 is every year */
    double value, uncertainty_pct;
    const char *source, *status;
    int age; /* in a curve */
} FactorPoint;

/* The rows of one file that differ only in their year, or only in their age. */
typedef struct {
    const Parameter *parameter;
    int file; /* a later one wins */
    const char *file_name;
    bool builtin;
    bool is_curve;
    bool is_mapped;                        /* it stands for a raster, and its one point has the mean */
    double site_index_m;                   /* of a curve; 0 for any */
    const char *selectors[SELECTOR_COUNT]; /* "a|b", or "" for all */
    int specificity;
    VECTOR(FactorPoint) points;
    size_t draw;           /* factors that differ only in their region or facility share one */
    _Atomic unsigned used; /* a bit for each phase of the account that took it */
} Factor;

typedef VECTOR(Factor *) FactorList;

/* A row of a user's file, whose entry in the receipt waits for the account. */
typedef struct {
    const Factor *factor;
    int year, age, line;
    struct ReceiptEntry *entry;
} UserFactorRow;

typedef struct {
    const Catalogue *catalogue;
    VECTOR(FactorList) lists; /* one for each of its parameters */
    int file_count;
    Names draws;
    VECTOR(UserFactorRow) user_rows;
    VECTOR(const struct TableReceipt *) receipts; /* of their files */
} Factors;

FactorList *factors_of(const Factors *factors, const Parameter *parameter);

/* A class, what it is like, and last its category's plain class. */
typedef struct {
    Texts names;
    Texts namesakes; /* those that are not the built-in class of their name, and so take none of its rows */
} Lineage;

typedef struct {
    Lineage classes;
    const char *values[SELECTOR_COUNT]; /* but for the class; NULL matches only an empty selector */
    bool item_only;                     /* pass over rows that name no item */
    bool curves;                        /* and no other rows */
    bool with_map;                      /* the parameter's raster has a value here */
} FactorQuery;

typedef struct {
    Factor *factor; /* NULL if no row applies */
    int depth;      /* how far down the classes it was named; -1 if it names none */
} FactorChoice;

Lineage class_lineage(Arena *arena, const LandClasses *classes, const char *name, Category category);
FactorChoice factors_choose(const Factors *factors, const Parameter *parameter, const FactorQuery *query);
/* Whether both name a class, and the first a nearer one. */
bool choice_is_nearer(FactorChoice a, FactorChoice b);
/* Between two parameters that give the same thing. A tie goes to the second. */
bool choice_beats(FactorChoice a, FactorChoice b);
/* Straight lines between years. Beyond the ends the value holds or, with `extend`, the nearest step goes on. */
double factor_value(const Factor *factor, int year, bool extend);
/* Straight lines between ages, from nothing at age 0. Past the end the value holds. */
double curve_value(const Factor *curve, int age);
/* Whether they are of one file, and for the same land but for its site index. */
bool factors_select_alike(const Factor *a, const Factor *b);
/* Whether the point has a part in the value of any of these years, the series being extended. */
bool factor_point_bears_on(const Factor *factor, const FactorPoint *point, int first_year, int last_year);
/* The largest of its rows'; NaN if none states one. */
double factor_uncertainty_pct(const Factor *factor);
bool factors_name(const Factors *factors, const Parameter *parameter, Selector selector, const char *value);

#define FACTOR_COLUMNS                                                                                                 \
    "parameter,class,item,converted_from,region,soil,climate,ecozone,#year,#value,unit,#uncertainty_pct,status,"       \
    "source,set,continent,forest_condition,#age,#site_index,system,site,livestock_region"
void factor_add_row(Table *table, const Factor *factor, const FactorPoint *point);
/* Whether a class with this lineage is, or is like, the class named, or is in the category named. */
bool lineage_is_within(const Lineage *lineage, Category category, const char *name);
