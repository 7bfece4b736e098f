/* A ledger and a method, ready to be accounted for. */
#pragma once

#include "carbon/hectare.h"
#include "correct/correction.h"
#include "factors/activity.h"

/* What an account noticed about its factors, gathered from all threads. */
typedef struct {
    GMutex lock;
    Names lacking[ITEM_COUNT]; /* "soc_ref for Spodic soil in warm_temperate_moist" */
    Names passed_over;         /* "litter_stock of conifer (mine.csv, line 2)" */
    Names warnings;
    _Atomic bool default_forest_growth, forest_series;
} Remarks;

/* Scales a unit's area, as when map error is corrected. */
typedef struct {
    size_t (*group_of)(const void *state, const Unit *unit);
    const void *state;
    const double *weights;
} AreaWeights;

/* Follows what the statistics do to one item in one region and year, for `toji explain`. */
typedef struct {
    int region, year;
    Item item;
    Table *amounts; /* activity, item, class, amount */
    FactorList factors;
} Tracer;

typedef struct {
    Job *job;
    const Ledger *ledger;
    const Method *method;
    Factors *factors;
    const Activities *activities;
    const Correction *correction;
    Timeline timeline;
    HectareRules rules;
    int first_year, year_count;
    double gwp[GAS_COUNT];
    bool net_areas, lime_in_cropland;
    bool without_matrices; /* for a trial, which wants only emissions */
    /* The ledger's classes and then the built-in ones, which stand in for land that it lacks. */
    LandClasses classes;
    Texts *lineages;
    const char **keys[STRATUM_COUNT]; /* each value of a stratum as factors name it */
    /* Regions with no factors or practices of their own share those of the first such region. Trials join them, so
     * regions also stay apart if their statistics replace what the maps give in different years. */
    uint16_t *factor_region;
    Remarks *remarks;
    Tracer *tracer;

    /* What trial calculations change. */
    Units units;                /* in place of the ledger's, if there are any */
    const Posterior *posterior; /* turns those into true histories; NULL if they are taken as they are */
    bool units_are_mapped;      /* and so count in matrices.csv */
    Units off_map;
    const uint16_t *region_map;                    /* joins regions */
    const double *factor_scales, *activity_scales; /* for each draw */
    AreaWeights area_weights;
} Model;

/* Reads the method's factors and activity data. */
bool model_open(Job *job, const Ledger *ledger, const Method *method, Model *model);
/* With factors, activity data and a correction that are already made. */
bool model_open_with(Job *job, const Ledger *ledger, const Method *method, Factors *factors,
                     const Activities *activities, const Correction *correction, Model *model);
/* The same model, of these true histories alone. There must be some. */
Model model_of_units(const Model *model, Units units);

/* The number of a built-in class, whatever the legend says of it. */
int builtin_stand_in(const Model *model, const char *name);
bool class_is_like(const Model *model, int class_index, const char *builtin);
/* Whether the class is, or is like, the class named, or is in the category named. */
bool class_is_within(const Model *model, int class_index, const char *name);

static inline size_t model_region_count(const Model *model) {
    return model->ledger->strata[REGION].count;
}

static inline const LandClass *model_class(const Model *model, int class_index) {
    return &model->classes.items[class_index];
}

static inline double item_gwp(const Model *model, Item item) {
    return model->gwp[ITEMS[item].gas];
}

static inline bool item_is_agriculture(const Model *model, Item item) {
    return ITEMS[item].agriculture && !(item == LIME && model->lime_in_cropland);
}
