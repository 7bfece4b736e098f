/* The value of a factor for a piece of land in a year. One look-up serves one thread, and remembers its choices. */
#pragma once

#include "base/keyset.h"
#include "sources/basis.h"

typedef struct {
    int class_index, origin;
    uint16_t strata[STRATUM_COUNT];
    bool regrown; /* remaining land whose cover is not that of the first map; converted land never has that */
    bool young;   /* it is remaining forest, but a young stand */
} Site;

/* The factors whose values were taken. */
typedef struct {
    Arena *arena;
    FactorList factors;
} FactorTrace;

ChosenRows *chosen_rows_open(Arena *arena);
/* Whether any parameter that has been asked for has a row with this selector. No thread may be asking meanwhile. */
bool chosen_rows_depend_on(const Basis *basis, Selector selector);

/* The parts of an account. Farming and waste rest on the land's areas, but not on its carbon or on one another. */
typedef enum {
    PHASE_HISTORIES = 1,
    PHASE_LAND_STATISTICS = 2,
    PHASE_FARMING = 4,
    PHASE_WASTE = 8,
    ALL_PHASES = 15
} Phase;

typedef struct {
    Arena *arena;
    Phase phase;
    const Basis *basis;
    KeySet asked;
    VECTOR(FactorChoice) answers;
    Names items;
    const double *scales; /* a trial's multiplier for each draw, or NULL */
    bool met_series;      /* set when a value or a share that varies by year is taken */
    const Traits *traits; /* whose means are the values of the mapped factors; or NULL */
    FactorTrace *trace;   /* or NULL */
} Lookup;

void lookup_init(Lookup *lookup, Arena *arena, const Basis *basis);
/* `item` may be NULL. */
FactorChoice lookup_choose(Lookup *lookup, const Parameter *parameter, const Site *site, const char *item);
/* Only among rows that name the item. */
FactorChoice lookup_choose_named(Lookup *lookup, const Parameter *parameter, const Site *site, const char *item);
/* Only among curves. */
FactorChoice lookup_choose_curve(Lookup *lookup, const Parameter *parameter, const Site *site);
/* Notes that a factor is used, and returns a trial's multiplier for it. */
double lookup_use(Lookup *lookup, Factor *factor);
/* NaN if there is no factor. `year` counts from the first map. */
double lookup_take(Lookup *lookup, FactorChoice choice, int year);
/* Like `lookup_take`, but beyond the ends of a series its nearest step goes on. */
double lookup_extend(Lookup *lookup, FactorChoice choice, int year);

/* Where a look-up is made: for which land, in which year, and for which reported item. */
typedef struct Ask {
    Lookup *lookup;
    const Site *site;
    int year;
    Item purpose;
    const char *item, *system, *facility; /* of a statistic; each may be NULL or "" */
} Ask;

FactorChoice factor_choice(const Ask *ask, const Parameter *parameter);
/* NaN if there is none. */
double factor_if_given(const Ask *ask, const Parameter *parameter);
/* The same, but remarks that the factor is lacking. */
double factor_needed(const Ask *ask, const Parameter *parameter);
/* For a share that is 0 where no file gives it. */
double factor_or_zero(const Ask *ask, const Parameter *parameter);
void remark_lacking(const Ask *ask, const Parameter *parameter);
/* Whether the first parameter comes from a nearer class or a later file than the second. */
bool factor_preferred(const Ask *ask, const Parameter *first, const Parameter *second);
/* Whether the parameter is borrowed from another class, while a nearer class has its rival. */
bool factor_yields(const Ask *ask, const Parameter *parameter, const Parameter *rival);
/* The value that factors are chosen by, with any default filled in. */
const char *site_stratum(const Basis *basis, const Site *site, Stratum stratum);
const char *site_livestock_region(const Basis *basis, const Site *site);

static inline const Basis *ask_basis(const Ask *ask) {
    return ask->lookup->basis;
}

static inline const LandClass *ask_class(const Ask *ask) {
    return &ask_basis(ask)->classes.items[ask->site->class_index];
}

static inline bool ask_class_is_like(const Ask *ask, const char *builtin) {
    return class_is_like(ask_basis(ask), ask->site->class_index, builtin);
}

/* False for unclassified land, and for what a table of areas leaves out. */
bool ask_knows_land(const Ask *ask);
bool ask_soil_is_organic(const Ask *ask);
