#include "account/stands/grown.h"

#include <string.h>

enum { KEY_WORDS = 3 };

typedef struct {
    uint32_t figures, first_value;
} Kept;

struct GrownStore {
    Arena *arena, *zone_arena;
    const Model *model;
    Lookup lookup;
    StandFactorSet factors;
    uint16_t zone[STRATUM_COUNT];
    StandYears years;
    KeySet keys;
    VECTOR(Kept) kept;
    VECTOR(double) values;
    VECTOR(int) statistics;
    size_t most_values;
};

static void close_zone(void *store) {
    g_clear_pointer(&((GrownStore *)store)->zone_arena, arena_close);
}

GrownStore *grown_store_open(Arena *arena, const Model *model, FactorTrace *trace) {
    GrownStore *store = NEW(arena, GrownStore, 1);
    size_t budget = job_memory_share(model->job, 16 * (size_t)model->job->thread_count);
    *store = (GrownStore){.arena = arena,
                          .model = model,
                          .years = stand_years_make(arena, model->year_count),
                          .most_values = MIN(budget / sizeof(double), 1U << 28)};
    lookup_init(&store->lookup, arena, &model->basis);
    store->lookup.trace = trace;
    keyset_init(&store->keys, arena, KEY_WORDS);
    return arena_adopt(arena, store, close_zone);
}

static void forget_stands(GrownStore *store) {
    keyset_clear(&store->keys);
    store->kept.count = store->values.count = store->statistics.count = 0;
}

/* Units come sorted by zone. */
static void enter_zone(GrownStore *store, const uint16_t *strata) {
    close_zone(store);
    store->zone_arena = arena_open();
    stand_factor_set_init(&store->factors, store->zone_arena, &store->lookup, store->model->year_count);
    memcpy(store->zone, strata, sizeof store->zone);
    forget_stands(store);
}

static bool is_all_zeros(const double *years, int year_count) {
    for (int year = 0; year < year_count; year++)
        if (years[year] != 0) return false;
    return true;
}

static bool is_wanted(const Model *model, StandFigure figure) {
    return model->measures_stands == (figure == STAND_HELD || figure == STAND_DUE);
}

/* A level stands for the value at which it starts. */
static void grow_and_keep(GrownStore *store, const uint16_t *strata, Traits traits, const Spell *spell) {
    const Model *model = store->model;
    for (CellFactor factor = CELL_STOCK; factor < CELL_FACTOR_COUNT; factor++)
        traits.means[factor] = level_span(traits.of[level_trait(factor)]).low;
    stand_grow(&(Stand){&store->factors, &model->rules, strata, &traits, spell}, &store->years);
    Kept kept = {.first_value = (uint32_t)store->values.count};
    for (StandFigure figure = 0; figure < STAND_FIGURE_COUNT; figure++) {
        const double *years = store->years.of[figure];
        if (!is_wanted(model, figure) || is_all_zeros(years, model->year_count)) continue;
        kept.figures |= 1U << figure;
        for (int year = 0; year < model->year_count; year++) PUSH(store->arena, store->values, years[year]);
    }
    for (int year = 0; model->measures_stands && year < model->year_count; year++)
        PUSH(store->arena, store->statistics, store->years.statistic[year]);
    PUSH(store->arena, store->kept, kept);
}

static uint32_t number_of(GrownStore *store, const Unit *unit, const Traits *traits, const KnownSpell *spell) {
    const uint16_t *of = traits->of;
    uint64_t region = store->model->basis.factor_region[unit->strata[REGION]];
    uint64_t key[KEY_WORDS] = {(uint64_t)spell->number << 32 | region << 16 | of[SPECIES],
                               (uint64_t)of[FELLING_YEAR] << 48 | (uint64_t)of[FIRE_YEAR] << 32 |
                                   (uint64_t)of[LEAST_AGE] << 16 | of[AGE_COUNT],
                               (uint64_t)of[SITE_INDEX_DM] << 32 | (uint64_t)of[STOCK_LEVEL] << 16 | of[GROWTH_LEVEL]};
    uint32_t number = keyset_add(&store->keys, key);
    if (number == store->kept.count) grow_and_keep(store, unit->strata, *traits, spell->spell);
    return number;
}

static GrownStand kept_stand(const GrownStore *store, uint32_t number) {
    const Model *model = store->model;
    Kept kept = store->kept.items[number];
    GrownStand stand = {.figures = kept.figures};
    if (kept.figures) stand.years = store->values.items + kept.first_value;
    if (model->measures_stands) stand.statistic = store->statistics.items + (size_t)number * (size_t)model->year_count;
    return stand;
}

size_t grown_store_get(GrownStore *store, const Unit *unit, const KnownSpell *spell, WeighedStand *stands) {
    if (!store->zone_arena || !same_zone(store->zone, unit->strata)) enter_zone(store, unit->strata);
    if (store->values.count + store->kept.count > store->most_values) forget_stands(store);
    Traits traits = unit->traits;
    stand_simplify(&store->model->basis, spell->spell, &traits);
    uint32_t numbers[MOST_WEIGHED_STANDS] = {number_of(store, unit, &traits, spell)};
    size_t count = 1;
    stands[0].weight = 1;
    for (CellFactor factor = CELL_STOCK; factor < CELL_FACTOR_COUNT; factor++) {
        uint16_t *level = &traits.of[level_trait(factor)];
        if (!*level) continue;
        LevelSpan span = level_span(*level);
        stands[count].weight = span_share(span, traits.means[factor]);
        stands[0].weight -= stands[count].weight;
        ++*level;
        numbers[count++] = number_of(store, unit, &traits, spell);
        --*level;
    }
    for (size_t i = 0; i < count; i++) stands[i].stand = kept_stand(store, numbers[i]);
    return count;
}
