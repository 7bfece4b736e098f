#include "sources/hectare.h"

#include "base/text.h"

static void remark_on_ecozone(const Ask *ask) {
    const Basis *basis = ask_basis(ask);
    const uint16_t *strata = ask->site->strata;
    if (ask->year || ask_class(ask)->category != FOREST || *basis->keys[ECOZONE][strata[ECOZONE]]) return;
    const char *zone = site_stratum(basis, ask->site, ECOZONE);
    if (text_equal(zone, UNKNOWN)) return;
    remark(
        basis, DEFAULT_FOREST, "ecozone_assumed",
        "no ecozone is given, so forest in the %s climate is taken to be in the zone %s. Set `ecozone:` if it is not",
        basis->keys[CLIMATE][strata[CLIMATE]], zone);
}

#define LOOK_UP(name) factors.name = name##_factors(ask);

HectareFactors hectare_factors(Lookup *lookup, const Site *site, int year) {
    Ask ask = {.lookup = lookup, .site = site, .year = year};
    HectareFactors factors = {0};
    POOL_SOURCES(LOOK_UP, PASS_OVER)
    if (!ask_knows_land(&ask)) return factors;
    WET_SOIL_SOURCES(LOOK_UP, PASS_OVER)
    HISTORY_SOURCES(LOOK_UP, PASS_OVER)
    remark_on_ecozone(&ask);
    return factors;
}

#define TAKE_STOCK(name) name##_take_stock(&hectare->name, &factors->name, year);

void hectare_take_stock(const Hectare *hectare, const HectareFactors *factors, HectareYear *year) {
    *year = (HectareYear){0};
    POOL_SOURCES(TAKE_STOCK, PASS_OVER)
}

#define START(name) hectare->name = name##_start(&clock, &factors->name, drift_begun);
#define START_WET_SOIL(name) hectare->name = name##_start(&factors->name);

void hectare_start(Hectare *hectare, LandClock clock, const HectareFactors *factors, double *drift_begun,
                   HectareYear *year) {
    hectare->clock = clock;
    hectare->clock.original = !factors->biomass.planted;
    POOL_SOURCES(START, PASS_OVER)
    WET_SOIL_SOURCES(START_WET_SOIL, PASS_OVER)
    hectare_take_stock(hectare, factors, year);
}

#define STEP_POOL(name) name##_step(&hectare->name, &hectare->clock, rules, &factors->name, &unchanged->name, year);
#define STEP_WET_SOIL(name) name##_step(&hectare->name, &hectare->clock, &factors->name, year);
#define STEP(name) name##_step(&hectare->clock, &factors->name, year);

void hectare_step(Hectare *hectare, const HectareRules *rules, const HectareFactors *factors,
                  const HectareFactors *unchanged, HectareYear *year) {
    /* Clearing the whole structure at once compiles to a slow string instruction. */
    for (int item = 0; item < MAPPED_ITEM_COUNT; item++) year->emitted_t[item] = 0;
    year->cleared_t_c = year->at_stake_t_c = year->soil_loss_t_c = 0;
    year->not_estimated = (ItemSet){0};
    year->soil_is_coastal = false;
    if (hectare->clock.class_changed && factors->biomass.planted && !unchanged->biomass.planted)
        clock_replant(&hectare->clock);
    WET_SOIL_SOURCES(STEP_WET_SOIL, PASS_OVER)
    POOL_SOURCES(STEP_POOL, PASS_OVER)
    HISTORY_SOURCES(STEP, PASS_OVER)
    POOL_SOURCES(TAKE_STOCK, PASS_OVER)
}

#define NOTE_STATE(name) state = &hectare->name;
#define KEEP_STATE(pool) states[pool] = state;

const void *hectare_state_of(const Hectare *hectare, Item item) {
    const void *state = NULL;
    const void *states[ITEM_COUNT] = {0};
    POOL_SOURCES(NOTE_STATE, KEEP_STATE)
    return states[item];
}
