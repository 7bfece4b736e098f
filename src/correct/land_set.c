#include "correct/land_set.h"

#include "ledger/unit_list.h"

#include <string.h>

typedef struct {
    uint16_t strata[STRATUM_COUNT];
    Past past;
    uint8_t history[MAX_EPOCHS + TRAIT_COUNT * sizeof(uint16_t)]; /* and then the traits, if the ledger has any */
} Key;

typedef union {
    Key fields;
    uint64_t words[WORDS_FOR(sizeof(Key))];
} KeyWords;

/* What is left of a unit below this share is rounding. */
static const double DUST = 1e-12;

static size_t traits_size(const Ledger *ledger) {
    return ledger->trait_layers.traits ? TRAIT_COUNT * sizeof(uint16_t) : 0;
}

LandSet land_set_make(Arena *arena, const Ledger *ledger) {
    size_t region_count = ledger->strata[REGION].count;
    LandSet set = {.ledger = ledger, .arena = arena, .regions = NEW(arena, RegionUnits, region_count)};
    for (size_t region = 0; region < region_count; region++)
        keyset_init(&set.regions[region].keys, arena,
                    WORDS_FOR(offsetof(Key, history) + ledger->years.count + traits_size(ledger)));
    return set;
}

static size_t number_of(LandSet *set, const Unit *unit) {
    const Ledger *ledger = set->ledger;
    RegionUnits *region = &set->regions[unit->strata[REGION]];
    KeyWords key;
    key.words[region->keys.words - 1] = 0;
    memcpy(key.fields.strata, unit->strata, sizeof unit->strata);
    key.fields.past = unit->past;
    history_bridge(unit->history, (int)ledger->years.count, key.fields.history);
    memcpy(key.fields.history + ledger->years.count, unit->traits.of, traits_size(ledger));
    uint32_t number = keyset_add(&region->keys, key.words);
    if (number < region->areas.count) return number;
    PUSH(set->arena, region->areas, (UnitArea){0});
    if (factor_map_count(&ledger->trait_layers)) PUSH(set->arena, region->means, (UnitMeans){0});
    set->count++;
    return number;
}

static size_t add_unit(LandSet *set, const Unit *unit) {
    RegionUnits *region = &set->regions[unit->strata[REGION]];
    size_t number = number_of(set, unit);
    double area_ha = region->areas.items[number].area_ha += unit->area_ha;
    for (CellFactor factor = 0; region->means.count && area_ha != 0 && factor < CELL_FACTOR_COUNT; factor++) {
        double *mean = &region->means.items[number].now[factor];
        *mean += (unit->traits.means[factor] - *mean) * unit->area_ha / area_ha;
    }
    return number;
}

void land_set_add(LandSet *set, const Unit *unit) {
    add_unit(set, unit);
}

static void gather_unit(void *state, uint32_t id, const Unit *unit) {
    (void)id;
    LandSet *set = state;
    if (set->count > MAX_ADJUSTED_UNITS) return;
    RegionUnits *region = &set->regions[unit->strata[REGION]];
    size_t number = add_unit(set, unit);
    region->areas.items[number].first_ha = region->areas.items[number].area_ha;
    if (region->means.count)
        memcpy(region->means.items[number].first, region->means.items[number].now, sizeof region->means.items->now);
}

bool land_set_gather(LandSet *set, const Units *units, const Posterior *posterior) {
    TRY(each_true_unit(set->ledger, units, posterior, gather_unit, set));
    if (set->count <= MAX_ADJUSTED_UNITS) return true;
    return REFUSE(set->ledger->job, "too_many_units_to_adjust",
                  "%s has more than the %d land units that `adjust` and `before_first_map` can take. Use fewer regions "
                  "or classes, or `map_error: estimate`, which leaves fewer histories",
                  set->ledger->project, MAX_ADJUSTED_UNITS);
}

static void set_means(Unit *unit, const double *means) {
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++) unit->traits.means[factor] = (float)means[factor];
}

Unit land_set_unit(const LandSet *set, size_t region, size_t index) {
    const uint8_t *key = (const uint8_t *)keyset_key(&set->regions[region].keys, index);
    Unit unit = {.area_ha = set->regions[region].areas.items[index].area_ha, .history = key + offsetof(Key, history)};
    memcpy(unit.strata, key, sizeof unit.strata);
    memcpy(&unit.past, key + offsetof(Key, past), sizeof unit.past);
    memcpy(unit.traits.of, unit.history + set->ledger->years.count, traits_size(set->ledger));
    if (set->regions[region].means.count) set_means(&unit, set->regions[region].means.items[index].now);
    return unit;
}

static size_t units_in_scope(const LandSet *set, Scope scope, size_t region) {
    return scope_has(scope, region) ? set->regions[region].areas.count : 0;
}

Scope scope_of_all(const LandSet *set) {
    size_t count = set->ledger->strata[REGION].count;
    return (Scope){.marked = memset(NEW(set->arena, bool, count), true, count)};
}

double *land_set_class_areas(const LandSet *set, Arena *arena, Scope scope) {
    const Ledger *ledger = set->ledger;
    double *area_ha = NEW(arena, double, ledger->years.count * ledger->classes.count);
    for (size_t region = 0; region < ledger->strata[REGION].count; region++)
        for (size_t i = 0; i < units_in_scope(set, scope, region); i++) {
            Unit unit = land_set_unit(set, region, i);
            for (size_t epoch = 0; epoch < ledger->years.count; epoch++)
                area_ha[epoch * ledger->classes.count + unit.history[epoch]] += unit.area_ha;
        }
    return area_ha;
}

typedef struct {
    uint32_t index;
    uint16_t region;
    uint8_t rank;
    double area_ha;
} Candidate;

static void take_share(LandSet *set, const Candidate *candidate, double share, const Taker *taker) {
    uint8_t history[MAX_EPOCHS];
    Unit taken = land_set_unit(set, candidate->region, candidate->index);
    taken.history = memcpy(history, taken.history, set->ledger->years.count);
    taken.area_ha = candidate->area_ha * share;
    set->regions[candidate->region].areas.items[candidate->index].area_ha -= taken.area_ha;
    taker->receive(taker->state, &taken);
}

double land_set_take(LandSet *set, Scope scope, double area_ha, const Taker *taker) {
    g_autoptr(Arena) arena = arena_open();
    VECTOR(Candidate) candidates = {0};
    double ranked_ha[RANK_COUNT] = {0};
    for (size_t region = 0; region < set->ledger->strata[REGION].count; region++)
        for (size_t i = 0; i < units_in_scope(set, scope, region); i++) {
            Unit unit = land_set_unit(set, region, i);
            int rank = unit.area_ha > 0 ? taker->rank(taker->state, &unit) : UNFIT;
            if (rank == UNFIT) continue;
            ranked_ha[rank] += unit.area_ha;
            PUSH(arena, candidates, (Candidate){(uint32_t)i, (uint16_t)region, (uint8_t)rank, unit.area_ha});
        }
    double shares[RANK_COUNT] = {0};
    double wanted_ha = area_ha;
    for (int rank = 0; rank < RANK_COUNT && wanted_ha > DUST * area_ha; rank++) {
        shares[rank] = wanted_ha < ranked_ha[rank] * (1 - DUST) ? wanted_ha / ranked_ha[rank] : 1;
        wanted_ha -= shares[rank] * ranked_ha[rank];
    }
    EACH (candidate, candidates)
        if (shares[candidate->rank] > 0) take_share(set, candidate, shares[candidate->rank], taker);
    return wanted_ha > DUST * area_ha ? wanted_ha : 0;
}

static bool same_means(const Unit *a, const Unit *b) {
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++)
        if (a->traits.means[factor] != b->traits.means[factor]) return false;
    return true;
}

static void list_unit(Arena *arena, const Unit *unit, size_t epoch_count, Units *units, Bytes *histories) {
    if (unit->area_ha == 0) return;
    bytes_append(arena, histories, unit->history, epoch_count);
    PUSH(arena, *units, *unit);
}

Units land_set_units(const LandSet *set, Arena *arena, bool only_differences) {
    size_t epoch_count = set->ledger->years.count;
    Units units = {0};
    Bytes histories = {0};
    for (size_t region = 0; region < set->ledger->strata[REGION].count; region++)
        for (size_t i = 0; i < set->regions[region].areas.count; i++) {
            Unit unit = land_set_unit(set, region, i);
            Unit first = unit;
            first.area_ha = only_differences ? -set->regions[region].areas.items[i].first_ha : 0;
            if (set->regions[region].means.count) set_means(&first, set->regions[region].means.items[i].first);
            if (same_means(&unit, &first)) {
                unit.area_ha += first.area_ha;
                first.area_ha = 0;
            }
            list_unit(arena, &unit, epoch_count, &units, &histories);
            list_unit(arena, &first, epoch_count, &units, &histories);
        }
    for (size_t i = 0; i < units.count; i++) units.items[i].history = histories.items + i * epoch_count;
    units_sort(&units, epoch_count);
    return units;
}
