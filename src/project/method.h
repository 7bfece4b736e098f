/* Everything that can change without a new survey: settings, factors and statistics. */
#pragma once

#include "io/document.h"
#include "io/table.h"
#include "land/timeline.h"
#include "project/given_keys.h"

typedef enum { SOIL_RULE_OF_FACTORS, SOIL_RULE_2006, SOIL_RULE_2019 } SoilRuleChoice;
typedef enum { GWP_SAR, GWP_AR4, GWP_AR5, GWP_AR6 } Gwp;
typedef enum {
    TABLES_FACTORS,
    TABLES_ACTIVITY,
    TABLES_SAMPLES,
    TABLES_OFFICIAL_AREAS,
    TABLES_BEFORE_FIRST_MAP,
    TABLES_COUNT
} TableKind;
typedef enum { ADJUST_NONE, ADJUST_SAMPLES, ADJUST_OFFICIAL } Adjust;
typedef enum { WOOD_BY_PRODUCTION, WOOD_BY_STOCK_CHANGE } WoodApproach;
typedef enum { LANDFILL_2006, LANDFILL_GPG_2000, LANDFILL_1996 } LandfillMethod;
typedef enum { WASTE_BASIS_UNSAID, WASTE_BY_ORIGIN, WASTE_BY_TREATMENT } WasteBasis;

/* In place of a table under `before_first_map`. */
#define FIRST_RATES "rates"

/* As a sample's key `strata`: its strata are the map's classes, whatever other columns it has. */
#define STRATA_OF_THE_MAP "map_class"

/* The project file's keys for settings and for tables. Both lists end with NULL. */
extern const char *const METHOD_KEYS[], *const TABLE_KEYS[];
extern const char *const GWP_NAMES[];
/* As the IPCC's livestock tables divide the world. */
extern const char *const *const LIVESTOCK_REGIONS;

/* What the user knows of the maps' errors, as written. Each is a list with commas, or "". */
typedef struct {
    const char *accuracy, *persistence, *source_changes, *forbid, *alternate;
} ErrorSettings;

typedef struct {
    const char *name;
    Timing timing;
    int transition_years;
    SoilRuleChoice soil_rule;
    bool degrade_forest;
    Gwp gwp;
    bool net_areas_only; /* Approach 1 */
    int activity_mean_years;
    const char *maps; /* "last", "all", "none" or years with commas */
    Language language;
    int draws, seed;
    double confidence_pct; /* of the intervals whose columns do not name their level */
    bool estimate_error;
    ErrorSettings error;
    Adjust adjust;
    const char *continent, *forest_condition; /* of land that no layer or table gives one; "" for the default */
    const char *species;                      /* likewise */
    uint16_t site_index_dm;                   /* likewise; 0 for the default */
    const char *livestock_region;             /* "" to follow the continent */
    WoodApproach wood_approach;
    LandfillMethod landfill_method;
    int landfill_since; /* the year to which deposits are carried back; 0 for none */
    WasteBasis waste_basis;
    Documents tables[TABLES_COUNT];
    GivenKeys given_keys; /* all of the project's, and the options that followed */
} Method;

Method method_default(Arena *arena);
/* Sets one of METHOD_KEYS from its text. */
bool method_set(Job *job, const char *place, Method *method, const char *key, const char *text);
/* The text that `method_set` takes. */
const char *method_get(Arena *arena, const Method *method, const char *key);
/* Replaces the tables of a kind. A name is a built-in, a file seen from `folder`, or a table already held.
 * `keys` has those of each, or is NULL. */
bool method_set_tables(Job *job, const char *place, Method *method, TableKind kind, const char *folder,
                       const Texts *names, const char *const *keys);
bool method_uses_set(const Method *method, const char *name);
bool method_uses_2019_soil_rule(const Method *method);

typedef VECTOR(int) Years;
/* The years to map, which must have fluxes. */
bool method_map_years(Job *job, const Method *method, int first_year, int last_year, Years *years);
