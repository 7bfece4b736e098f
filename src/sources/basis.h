/* What a source may know of an account: its classes, strata, factors and statistics, but no file or map. */
#pragma once

#include "factors/activity.h"
#include "land/series.h"
#include "sources/items.h"

/* What an account noticed about its factors, gathered from all threads. */
typedef struct {
    Arena *arena;
    GMutex lock;
    Names lacking[ITEM_COUNT]; /* "soc_ref for Spodic soil in warm_temperate_moist" */
    _Atomic bool lacks_soil[ITEM_COUNT], lacks_climate[ITEM_COUNT]; /* which is why a factor is lacking */
    Names passed_over;                                              /* "litter_stock of conifer (mine.csv, line 2)" */
    Names warning_texts;
    Messages warnings;
    _Atomic bool default_forest_growth; /* of forest that may be harvested */
    _Atomic bool any_default_forest_growth, forest_series;
} Remarks;

/* The row that wins for each kind of land that has been asked about. Searching is slow, so threads and trials share it.
 */
typedef struct {
    Arena *arena;
    GMutex lock;
    Names items;
    KeySet asked;
    VECTOR(FactorChoice) answers;
} ChosenRows;

/* How stands, and the rasters of factors, enter an account. Years count from the first map. */
typedef struct {
    bool *of_class; /* whether a class's biomass is worked out stand by stand; NULL if none's is */
    bool has_ages, has_curves, has_losses;
    int ages_year, stock_year;
    const Parameter *mapped[CELL_FACTOR_COUNT]; /* NULL where there is no raster */
    /* [species][class]: the class whose factors that forest takes. A species may take the place of the map's class. */
    int *class_of_species;
    bool *species_is_class;
    uint16_t usual_site_index_dm;
    const SeriesSet *scales; /* that bring the stands to their statistics; NULL until they are known */
} StandBasis;

static inline bool stands_follow_curves(const StandBasis *stands) {
    return stands->has_ages && stands->has_curves;
}

typedef struct {
    Factors *factors;
    ChosenRows *chosen_rows;
    StandBasis stands;
    const Activities *activities;
    int first_year;
    /* The ledger's classes and then the built-in ones, which stand in for land that it lacks; then species. */
    LandClasses classes;
    size_t own_class_count;
    Lineage *lineages;
    const char **keys[STRATUM_COUNT]; /* each value of a stratum as factors name it */
    /* For land that has none of its own. The condition may be "" too, and then follows the zone. */
    const char *usual_continent, *usual_forest_condition;
    const char *livestock_region; /* "" to follow each continent */
    bool subtropical_latitude;
    /* Regions with no factors or practices of their own share those of the first such region. Trials join them, so
     * regions also stay apart if their statistics replace what the maps give in different years. */
    uint16_t *factor_region;
    const double *factor_scales; /* a trial's multiplier for each draw, or NULL */
    Remarks *remarks;            /* NULL in a trial */
} Basis;

void basis_set_classes(Arena *arena, const LandClasses *own, Basis *basis);
/* Adds a class for each of these species, named "잣나무|conifer" or, if its kind is not known, "잣나무". */
void basis_set_species(Arena *arena, const Texts *species, Basis *basis);
/* The number of a built-in class, whatever the legend says of it. */
int builtin_stand_in(const Basis *basis, const char *name);
bool class_is_like(const Basis *basis, int class_index, const char *builtin);
/* Whether the class is, or is like, the class named, or is in the category named. */
bool class_is_within(const Basis *basis, int class_index, const char *name);

bool soil_is_organic(const Basis *basis, const uint16_t *strata);

/* A warning to give once, after the account. */
void remark(const Basis *basis, Stake stake, const char *id, const char *format, ...) G_GNUC_PRINTF(4, 5);
void remark_fixed(const Basis *basis, const Message *message);
/* Adds to one of the remarks' lists. */
void remarks_add(Remarks *remarks, Names *list, const char *text);
