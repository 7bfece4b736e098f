#include "sources/lookup.h"

#include "base/text.h"
#include "land/series.h"

#include <math.h>

enum { KEY_WORDS = 4 };

/* What a factor is asked for, beside the land. Each may be NULL. */
typedef struct {
    const char *item, *system, *facility;
} Subject;

ChosenRows *chosen_rows_open(Arena *arena) {
    ChosenRows *choices = NEW(arena, ChosenRows, 1);
    choices->arena = arena;
    keyset_init(&choices->asked, arena, KEY_WORDS);
    return choices;
}

void lookup_init(Lookup *lookup, Arena *arena, const Basis *basis) {
    *lookup = (Lookup){.arena = arena, .phase = PHASE_HISTORIES, .basis = basis, .scales = basis->factor_scales};
    keyset_init(&lookup->asked, arena, KEY_WORDS);
}

static bool may_be_primary(const Basis *basis, const Site *site) {
    return site->origin == REMAINING && !site->regrown && !class_is_like(basis, site->class_index, "plantation");
}

const char *site_stratum(const Basis *basis, const Site *site, Stratum stratum) {
    if (stratum == FOREST_CONDITION && !may_be_primary(basis, site)) return SECONDARY;
    const char *given = basis->keys[stratum][site->strata[stratum]];
    if (*given) return given;
    switch (stratum) {
    case ECOZONE:
        return default_ecozone(basis->keys[CLIMATE][site->strata[CLIMATE]], basis->subtropical_latitude);
    case CONTINENT:
        return basis->usual_continent;
    case FOREST_CONDITION:
        if (*basis->usual_forest_condition) return basis->usual_forest_condition;
        return default_forest_condition(site_stratum(basis, site, ECOZONE));
    default:
        return given;
    }
}

const char *site_livestock_region(const Basis *basis, const Site *site) {
    static const char *const OF_CONTINENT[][2] = {
        {"insular_asia", "asia"}, {"europe", "western_europe"}, {"south_america", "latin_america"}};
    if (*basis->livestock_region) return basis->livestock_region;
    const char *continent = site_stratum(basis, site, CONTINENT);
    for (size_t i = 0; i < G_N_ELEMENTS(OF_CONTINENT); i++)
        if (text_equal(continent, OF_CONTINENT[i][0])) return OF_CONTINENT[i][1];
    return continent;
}

/* A user may well take a plain class, such as `forest`, for its whole category. */
static void remark_if_passed_over(const Basis *basis, const Site *site, FactorChoice loser, FactorChoice winner) {
    const Texts *lineage = &basis->lineages[site->class_index].names;
    const Factor *row = loser.factor;
    if (!basis->remarks || !choice_is_nearer(winner, loser) || loser.depth + 1 != (int)lineage->count) return;
    if (row->builtin || !row->points.items[0].line || row->file <= winner.factor->file) return;
    g_autoptr(Arena) arena = arena_open();
    const char *text = say(arena, "%s of %s (%s, line %d)", row->parameter->name, lineage->items[0], row->file_name,
                           row->points.items[0].line);
    remarks_add(basis->remarks, &basis->remarks->passed_over, text);
}

static FactorChoice choose_for_plain_class(const Basis *basis, const Parameter *parameter, FactorQuery query) {
    int depth = (int)query.classes.names.count - 1;
    query.classes.names = (Texts){.items = query.classes.names.items + depth, .count = 1};
    FactorChoice choice = factors_choose(basis->factors, parameter, &query);
    if (choice.depth == 0) choice.depth = depth;
    return choice;
}

/* Which rows are in the running. */
enum { ITEM_ONLY = 1, CURVES = 2, WITH_MAP = 4 };

static FactorChoice search(const Basis *basis, const Parameter *parameter, const Site *site, Subject subject,
                           unsigned rows) {
    FactorQuery query = {basis->lineages[site->class_index],
                         {[BY_ITEM] = subject.item,
                          [BY_ORIGIN] = site->origin == REMAINING ? "remaining" : CATEGORY_NAMES[site->origin],
                          [BY_REGION] = basis->keys[REGION][basis->factor_region[site->strata[REGION]]],
                          [BY_SOIL] = basis->keys[SOIL][site->strata[SOIL]],
                          [BY_CLIMATE] = basis->keys[CLIMATE][site->strata[CLIMATE]],
                          [BY_ECOZONE] = site_stratum(basis, site, ECOZONE),
                          [BY_CONTINENT] = site_stratum(basis, site, CONTINENT),
                          [BY_FOREST_CONDITION] = site_stratum(basis, site, FOREST_CONDITION),
                          [BY_SYSTEM] = subject.system,
                          [BY_FACILITY] = subject.facility,
                          [BY_LIVESTOCK_REGION] = site_livestock_region(basis, site)},
                         rows & ITEM_ONLY,
                         rows & CURVES,
                         rows & WITH_MAP};
    FactorChoice choice = factors_choose(basis->factors, parameter, &query);
    if (basis->remarks) remark_if_passed_over(basis, site, choose_for_plain_class(basis, parameter, query), choice);
    return choice;
}

/* 0 for none. */
static uint64_t number_of(Arena *arena, Names *names, const char *name) {
    return text_empty(name) ? 0 : (uint64_t)names_add(arena, names, name) + 1;
}

static void key_land(const Basis *basis, const Parameter *parameter, const Site *site, unsigned rows, uint64_t *key) {
    key[0] = (uintptr_t)parameter;
    key[1] = (uint64_t)site->class_index << 16 | (uint64_t)site->origin << 4 | (uint64_t)site->regrown << 3 | rows;
    key[2] = (uint64_t)basis->factor_region[site->strata[REGION]] << 32 | zone_pack(site->strata);
}

static void key_subject(Arena *arena, Names *names, Subject subject, uint64_t *key) {
    key[1] |= number_of(arena, names, subject.item) << 40;
    key[3] = number_of(arena, names, subject.system) << 32 | number_of(arena, names, subject.facility);
}

static FactorChoice search_once(const Basis *basis, const Parameter *parameter, const Site *site, Subject subject,
                                unsigned rows) {
    ChosenRows *choices = basis->chosen_rows;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&choices->lock);
    uint64_t key[KEY_WORDS];
    key_land(basis, parameter, site, rows, key);
    key_subject(choices->arena, &choices->items, subject, key);
    uint32_t number = keyset_add(&choices->asked, key);
    if (number == choices->answers.count)
        PUSH(choices->arena, choices->answers, search(basis, parameter, site, subject, rows));
    return choices->answers.items[number];
}

static bool was_asked_for(const ChosenRows *choices, const Parameter *parameter) {
    for (size_t i = 0; i < choices->asked.count; i++)
        if (keyset_key(&choices->asked, i)[0] == (uintptr_t)parameter) return true;
    return false;
}

bool chosen_rows_depend_on(const Basis *basis, Selector selector) {
    EACH (parameter, basis->factors->catalogue->parameters) {
        bool has_selector = false;
        EACH (row, *factors_of(basis->factors, *parameter)) has_selector |= *(*row)->selectors[selector] != 0;
        if (has_selector && was_asked_for(basis->chosen_rows, *parameter)) return true;
    }
    return false;
}

static FactorChoice choose(Lookup *lookup, const Parameter *parameter, const Site *site, Subject subject,
                           unsigned rows) {
    uint64_t key[KEY_WORDS];
    key_land(lookup->basis, parameter, site, rows, key);
    key_subject(lookup->arena, &lookup->items, subject, key);
    uint32_t number = keyset_add(&lookup->asked, key);
    if (number == lookup->answers.count)
        PUSH(lookup->arena, lookup->answers, search_once(lookup->basis, parameter, site, subject, rows));
    return lookup->answers.items[number];
}

/* A raster of stocks shows one year, so it is no factor like the others. Those of growth and dead matter are forest's.
 */
static bool takes_map(const Lookup *lookup, const Parameter *parameter, const Site *site) {
    const Basis *basis = lookup->basis;
    CellFactor factor = parameter->cell_factor;
    if (!lookup->traits || basis->stands.mapped[factor] != parameter || factor == CELL_STOCK) return false;
    return lookup->traits->of[level_trait(factor)] &&
           (factor == CELL_SOIL || basis->classes.items[site->class_index].category == FOREST);
}

FactorChoice lookup_choose(Lookup *lookup, const Parameter *parameter, const Site *site, const char *item) {
    return choose(lookup, parameter, site, (Subject){.item = item}, takes_map(lookup, parameter, site) ? WITH_MAP : 0);
}

FactorChoice factor_choice(const Ask *ask, const Parameter *parameter) {
    Subject subject = {ask->item, ask->system, ask->facility};
    unsigned rows = takes_map(ask->lookup, parameter, ask->site) ? WITH_MAP : 0;
    return choose(ask->lookup, parameter, ask->site, subject, rows);
}

FactorChoice lookup_choose_named(Lookup *lookup, const Parameter *parameter, const Site *site, const char *item) {
    return choose(lookup, parameter, site, (Subject){.item = item}, ITEM_ONLY);
}

FactorChoice lookup_choose_curve(Lookup *lookup, const Parameter *parameter, const Site *site) {
    return choose(lookup, parameter, site, (Subject){0}, CURVES);
}

static void add_to_trace(FactorTrace *trace, Factor *factor) {
    EACH (known, trace->factors)
        if (*known == factor) return;
    PUSH(trace->arena, trace->factors, factor);
}

double lookup_use(Lookup *lookup, Factor *factor) {
    if (!(factor->used & lookup->phase)) factor->used |= lookup->phase;
    if (lookup->trace) add_to_trace(lookup->trace, factor);
    return lookup->scales ? lookup->scales[factor->draw] : 1;
}

static double take(Lookup *lookup, Factor *factor, int year, bool extend) {
    if (!factor) return NAN;
    lookup->met_series |= factor->points.count > 1;
    double scale = lookup_use(lookup, factor);
    if (factor->is_mapped) return scale * lookup->traits->means[factor->parameter->cell_factor];
    return scale * factor_value(factor, lookup->basis->first_year + year, extend);
}

double lookup_take(Lookup *lookup, FactorChoice choice, int year) {
    return take(lookup, choice.factor, year, false);
}

double lookup_extend(Lookup *lookup, FactorChoice choice, int year) {
    return take(lookup, choice.factor, year, true);
}

double factor_if_given(const Ask *ask, const Parameter *parameter) {
    return lookup_take(ask->lookup, factor_choice(ask, parameter), ask->year);
}

double factor_needed(const Ask *ask, const Parameter *parameter) {
    double value = factor_if_given(ask, parameter);
    if (isnan(value)) remark_lacking(ask, parameter);
    return value;
}

double factor_or_zero(const Ask *ask, const Parameter *parameter) {
    return fmax(factor_if_given(ask, parameter), 0);
}

bool factor_preferred(const Ask *ask, const Parameter *first, const Parameter *second) {
    FactorChoice a = factor_choice(ask, first);
    FactorChoice b = factor_choice(ask, second);
    bool preferred = choice_beats(a, b);
    remark_if_passed_over(ask->lookup->basis, ask->site, preferred ? b : a, preferred ? a : b);
    return preferred;
}

bool factor_yields(const Ask *ask, const Parameter *parameter, const Parameter *rival) {
    FactorChoice own = factor_choice(ask, parameter);
    FactorChoice other = factor_choice(ask, rival);
    remark_if_passed_over(ask->lookup->basis, ask->site, own, other);
    return choice_is_nearer(other, own);
}

void remark_lacking(const Ask *ask, const Parameter *parameter) {
    const Basis *basis = ask->lookup->basis;
    if (!basis->remarks) return;
    const uint16_t *strata = ask->site->strata;
    const Factor *factor = factor_choice(ask, parameter).factor;
    bool by_climate = false;
    bool by_zone = false;
    bool by_item = false;
    bool by_class = false;
    bool by_system = false;
    bool by_livestock_region = false;
    /* The land is described by what the parameter's rows depend on. */
    const FactorList *rows = factors_of(basis->factors, parameter);
    EACH (other, *rows) {
        if (factor && *other != factor) continue;
        by_climate |= *(*other)->selectors[BY_CLIMATE] != 0;
        by_zone |= *(*other)->selectors[BY_ECOZONE] != 0;
        by_item |= *(*other)->selectors[BY_ITEM] != 0;
        by_class |= *(*other)->selectors[BY_CLASS] != 0;
        by_system |= *(*other)->selectors[BY_SYSTEM] != 0;
        by_livestock_region |= *(*other)->selectors[BY_LIVESTOCK_REGION] != 0;
    }
    g_autoptr(Arena) arena = arena_open();
    const char *text = parameter->name;
    const char *soil = basis->keys[SOIL][strata[SOIL]];
    const char *climate = basis->keys[CLIMATE][strata[CLIMATE]];
    if (parameter->by_soil)
        text = say(arena, "%s for %s soil", text, soil);
    else if (by_item && ask->item)
        text = say(arena, "%s for %s", text, ask->item);
    else if ((by_class && !factor) || (!rows->count && item_has_land(ask->purpose)))
        text = say(arena, "%s for %s", text, basis->lineages[ask->site->class_index].names.items[0]);
    if (by_system) text = say(arena, "%s with system %s", text, text_empty(ask->system) ? UNKNOWN : ask->system);
    if (by_livestock_region)
        text = say(arena, "%s in livestock_region %s", text, site_livestock_region(basis, ask->site));
    if (by_zone) text = say(arena, "%s in ecozone %s", text, site_stratum(basis, ask->site, ECOZONE));
    if (by_climate && !by_zone) text = say(arena, "%s in climate %s", text, climate);
    if (parameter->by_soil && text_equal(soil, UNKNOWN)) basis->remarks->lacks_soil[ask->purpose] = true;
    if ((by_climate || by_zone) && text_equal(climate, UNKNOWN)) basis->remarks->lacks_climate[ask->purpose] = true;
    remarks_add(basis->remarks, &basis->remarks->lacking[ask->purpose], text);
}

bool ask_knows_land(const Ask *ask) {
    return ask->site->class_index != CLASS_UNCLASSIFIED && !text_equal(ask_class(ask)->name, NOT_REPORTED);
}

bool ask_soil_is_organic(const Ask *ask) {
    return soil_is_organic(ask_basis(ask), ask->site->strata);
}
