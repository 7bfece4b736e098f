/* What a project file says. */
#pragma once

#include "land/dates.h"
#include "project/legend.h"
#include "project/method.h"

/* How a later source of an epoch meets the earlier ones. */
typedef enum { RULE_FILL, RULE_OVERRIDE, RULE_REFINE } SourceRule;
extern const char *const RULE_NAMES[];

/* What the numbers in a layer of stand ages are. */
typedef enum { HOLDS_EITHER, HOLDS_AGES, HOLDS_PLANTING_YEARS } AgeForm;

typedef struct {
    const char *place; /* "project.yaml, line 4" */
    const char *title; /* "epoch 2000", "soil" */
    bool in_project_file;
    int role, epoch;
    Texts patterns;
    int band, prefix;
    const char *field, *crs, *encoding;
    const char *layer; /* several as "a|b" */
    Texts nodata;
    bool unlisted_is_nodata;
    bool has_own_nodata, has_own_unlisted; /* given for this layer, and not for all epochs */
    bool takes_other_names;                /* a name that its legend lacks stands for itself */
    bool reads_keys;                       /* a field besides `field` is read */
    const Legend *legend;
    SourceRule rule;
    Texts within; /* classes or categories that the rule is limited to */
    double shift_east_m, shift_north_m;
    int year; /* that its ages or stocks are of, or that all its losses fell in; else 0 */
    AgeForm age_form;
    /* Of losses. */
    int years_from; /* what its small numbers are added to; 0 unless given */
    DateOrder date_order;
    bool all_bands, is_one_of_several;
    /* Of a factor's raster; a site index has a scale too. The numbers are 0 unless given. */
    const char *parameter;
    double scale, uncertainty_pct;
    bool has_uncertainty;
} LayerSpec;

static inline bool layer_spec_is_shifted(const LayerSpec *spec) {
    return spec->shift_east_m != 0 || spec->shift_north_m != 0;
}

/* Whether all that counts of its polygons is where they lie. */
static inline bool layer_spec_is_outline(const LayerSpec *spec) {
    if (spec->field || spec->nodata.count || spec->legend) return false;
    return spec->role == ROLE_BOUNDARY || (role_is_of_losses(spec->role) && spec->year);
}

typedef struct {
    bool automatic;
    int epoch; /* the reference or, if a layer of its own is that, the first to be matched against it */
} Alignment;

/* The values of `align`. */
extern const char *const ALIGN_NAMES[];

typedef struct {
    const char *from, *to; /* classes or categories */
} Transition;

typedef struct {
    double min_area_m2;
    Texts min_area_classes;
    bool flicker;
    VECTOR(Transition) forbidden;
} Cleaning;

typedef struct {
    Document document;
    const Legend *legend; /* or NULL */
} LandTable;

typedef VECTOR(LandTable) LandTables;

typedef struct {
    Document file;
    Years years;
    VECTOR(LayerSpec) layers;            /* epochs first, by year */
    const char *constant[STRATUM_COUNT]; /* NULL where there is a layer, or nothing */
    LandClasses classes;
    Legends legends;
    const char *grid_crs;
    double grid_cell;
    bool plane_area, exact_overlay;
    bool only_counts; /* no result shows where the land lies */
    Alignment alignment;
    Cleaning cleaning;
    const Legend *legend;
    bool has_no_land;       /* but only statistics */
    LandTables land_tables; /* in a project with no maps */
    bool land_tables_have_matrices;
    const struct PointSpec *points; /* NULL unless the land comes from points alone */
    bool land_tables_need_areas;    /* they are of the years before the maps, so no region may lack its figures */
    const char *remainder;          /* the class of land that totals lack in some years; or NULL */
    Method method;
} Project;

static inline bool project_has_maps(const Project *project) {
    return !project->has_no_land && !project->land_tables.count;
}

/* As the ledger has it: 3 is for maps alone, and points count as 2, since no cell has their histories. */
static inline int project_approach(const Project *project) {
    if (project_has_maps(project)) return 3;
    return project->land_tables_have_matrices || project->points ? 2 : 1;
}

/* Call this once the method is final. With `map_error: estimate`, the transitions that `clean` forbids go to the model,
 * and the survey keeps what the maps said. */
bool project_leave_cleaning_to_model(Job *job, Project *project);
/* Reads a legend once, however many layers name it. */
const Legend *project_legend(Job *job, Project *project, const char *place, const char *folder, const char *name,
                             int role);
/* Makes the epoch of this year the reference. `key` is what the user calls the setting. */
bool project_align_to_year(Job *job, const char *place, const char *key, const char *year, Project *project);
bool project_has_layer(const Project *project, int role);
/* A stratum's value where no layer gives one. */
const char *stratum_fallback(const Project *project, Stratum stratum);
/* Whether a class is named, or its category is, or the built-in class that it is a kind of. */
bool class_matches(const LandClass *land_class, const char *name);
/* Whether it names a category, or any of the classes. */
bool name_matches_land(const LandClasses *classes, const char *name);
