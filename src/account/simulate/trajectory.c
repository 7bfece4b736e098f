/* Units come sorted by history, so one mostly begins like the one before. The years that they share are kept, and the
 * simulation goes on from the last map on which they agree. */
#include "account/simulate/trajectory.h"

#include <string.h>

/* What is added up for a class and origin in a year. */
typedef struct {
    double area, stock_t_c[POOL_COUNT], emitted_t[MAPPED_ITEM_COUNT];
} StateYear;

enum { STATE_VALUES = sizeof(StateYear) / sizeof(double) };

struct Simulator {
    Arena *arena;
    const Model *model;
    Profiles *profiles;
    SpellLister *spells;
    uint8_t *bridged, *yearly_class;
    int past_class, years_since_past; /* of the share in hand; the class is CLASS_NODATA without a past */
    double *drift_begun;              /* [cohort][year], with room for a past */
    HectareSeriesSet states, sparse;
    /* Of the unit before, if any. */
    bool has_earlier;
    Unit earlier;
    uint8_t *earlier_bridged;
    Hectare *on_map; /* [cohort][epoch] */
};

static int years_with_past(const Model *model) {
    return model->year_count + model->rules.transition_years;
}

Simulator *simulator_open(Arena *arena, const Model *model, SpellTable *spells) {
    const Timeline *timeline = &model->timeline;
    Simulator *simulator = NEW(arena, Simulator, 1);
    *simulator = (Simulator){
        .arena = arena,
        .model = model,
        .profiles = profiles_open(arena, model),
        .spells = spells ? spell_lister_open(arena, model, spells) : NULL,
        .bridged = NEW(arena, uint8_t, timeline->epoch_count),
        .yearly_class = NEW(arena, uint8_t, model->year_count),
        .drift_begun = NEW(arena, double, timeline->cohort_count *years_with_past(model)),
        .states = {.arena = arena, .year_count = (size_t)model->year_count, .values_per_year = STATE_VALUES},
        .sparse = {.arena = arena, .year_count = (size_t)model->year_count, .values_per_year = 1},
        .earlier_bridged = NEW(arena, uint8_t, timeline->epoch_count),
        .on_map = NEW(arena, Hectare, timeline->cohort_count * timeline->epoch_count)};
    return simulator;
}

static int year_of_map(const Model *model, int epoch) {
    return model->ledger->years.items[epoch] - model->first_year;
}

/* Takes up the unit's history, and returns on how many of the first maps it is as the unit before was. */
static int enter_unit(Simulator *simulator, const Unit *unit) {
    const Model *model = simulator->model;
    uint8_t *earlier = simulator->bridged;
    simulator->bridged = simulator->earlier_bridged;
    simulator->earlier_bridged = earlier;
    history_bridge(unit->history, model->timeline.epoch_count, simulator->bridged);
    bool has_past = unit->past.from_class != CLASS_NODATA;
    bool alike = simulator->has_earlier && !has_past && same_setting(model, &simulator->earlier, unit) &&
                 same_hectare_means(&simulator->earlier.traits, &unit->traits) &&
                 timeline_same_cohorts(&model->timeline, earlier, simulator->bridged);
    int shared = 0;
    while (alike && shared < model->timeline.epoch_count && earlier[shared] == simulator->bridged[shared]) shared++;
    simulator->earlier = *unit;
    simulator->has_earlier = !has_past;
    return shared;
}

/* The land as it is on the first map. The years of a past all have the first map's factors, and book no flux. */
static const HectareFactors *start_hectare(Simulator *simulator, Profile *profile, double *drift_begun,
                                           Hectare *hectare, HectareYear *result) {
    const Model *model = simulator->model;
    const LandClass *classes = model->ledger->classes.items;
    bool has_past = simulator->past_class != CLASS_NODATA;
    LandClock clock = clock_start(classes, has_past ? simulator->past_class : simulator->yearly_class[0]);
    const HectareFactors *factors = profile_years(simulator->profiles, profile, &clock);
    hectare_start(hectare, clock, factors, drift_begun, result);
    if (!has_past) return factors;
    for (int year = -simulator->years_since_past; year <= 0; year++) {
        const HectareFactors *unchanged = factors;
        clock_tick(&hectare->clock, classes, simulator->yearly_class[0], model->rules.transition_years);
        factors = profile_years(simulator->profiles, profile, &hectare->clock);
        hectare_step(hectare, &model->rules, factors, unchanged, result);
    }
    hectare_take_stock(hectare, factors, result);
    return factors;
}

static void simulate_cohorts(Simulator *simulator, const Unit *unit, int shared_maps, double past_share,
                             YearObserver observer, void *state) {
    const Model *model = simulator->model;
    const LandClass *classes = model->ledger->classes.items;
    Profile *profile = profiles_get(simulator->profiles, unit);
    for (int cohort = 0; cohort < model->timeline.cohort_count;) {
        Hectare *on_map = simulator->on_map + (ptrdiff_t)cohort * model->timeline.epoch_count;
        double *drift_begun = simulator->drift_begun + (ptrdiff_t)cohort * years_with_past(model);
        double share =
            past_share * timeline_next_cohort(&model->timeline, simulator->bridged, &cohort, simulator->yearly_class);
        timeline_date_clearing(&model->timeline, classes, simulator->bridged, &unit->traits, simulator->yearly_class);
        int epoch = MAX(shared_maps - 1, 0);
        const HectareFactors *factors = NULL;
        HectareYear result;
        if (shared_maps) {
            factors = profile_years(simulator->profiles, profile, &on_map[epoch].clock);
        } else {
            factors = start_hectare(simulator, profile, drift_begun, on_map, &result);
            observer(state, share, 0, on_map, factors, &result);
        }
        Hectare hectare = on_map[epoch];
        for (int year = year_of_map(model, epoch) + 1; year < model->year_count; year++) {
            const HectareFactors *unchanged = factors;
            clock_tick(&hectare.clock, classes, simulator->yearly_class[year], model->rules.transition_years);
            factors = profile_years(simulator->profiles, profile, &hectare.clock);
            hectare_step(&hectare, &model->rules, &factors[year], &unchanged[year], &result);
            observer(state, share, year, &hectare, &factors[year], &result);
            if (year == year_of_map(model, epoch + 1)) on_map[++epoch] = hectare;
        }
    }
}

static void simulate(Simulator *simulator, const Unit *unit, int shared_maps, YearObserver observer, void *state) {
    Past past = unit->past;
    double past_share = 1.0 / (past.most_years_ago - past.least_years_ago + 1);
    simulator->past_class = past.from_class;
    for (int years_ago = past.least_years_ago; years_ago <= past.most_years_ago; years_ago++) {
        simulator->years_since_past = years_ago;
        simulate_cohorts(simulator, unit, shared_maps, past_share, observer, state);
    }
}

void simulate_aloud(Arena *arena, const Model *model, const Unit *unit, YearObserver observer, void *state) {
    Simulator *simulator = simulator_open(arena, model, NULL);
    simulate(simulator, unit, enter_unit(simulator, unit), observer, state);
}

/* Each kind of series remembers where its last series was. */
typedef struct {
    Simulator *simulator;
    size_t state, annual, window, missing, other;
} Recorder;

static int category_in(const Simulator *simulator, int year) {
    bool in_past = year < -simulator->years_since_past && simulator->past_class != CLASS_NODATA;
    int class_index = in_past ? simulator->past_class : simulator->yearly_class[MAX(year, 0)];
    return (int)model_class(simulator->model, class_index)->category;
}

__attribute__((always_inline)) static inline void record(void *context, double share, int year, const Hectare *hectare,
                                                         const HectareFactors *factors, const HectareYear *result) {
    (void)factors;
    Recorder *recorder = context;
    Simulator *simulator = recorder->simulator;
    const LandClock *clock = &hectare->clock;
    StateYear *sum = (StateYear *)hectare_series_year(
        &simulator->states, &recorder->state, series_key(SERIES_AREA, clock->class_index, clock->origin, 0, 0), year);
    sum->area += share;
    for (int i = 0; i < POOL_COUNT; i++) sum->stock_t_c[i] += share * result->stock_t_c[i];
    for (int item = 0; item < MAPPED_ITEM_COUNT; item++) sum->emitted_t[item] += share * result->emitted_t[item];

    HectareSeriesSet *sparse = &simulator->sparse;
    if (year && !simulator->model->without_matrices) {
        int window_start = year - simulator->model->rules.transition_years;
        int category = (int)clock->category;
        *hectare_series_year(sparse, &recorder->annual,
                             series_key(SERIES_ANNUAL, 0, category_in(simulator, year - 1), category, 0), year) +=
            share;
        *hectare_series_year(sparse, &recorder->window,
                             series_key(SERIES_WINDOW, 0, category_in(simulator, window_start), category, 0), year) +=
            share;
    }
    for (int word = 0; word < ITEM_WORDS; word++) {
        uint32_t missing = result->not_estimated.words[word];
        if (!missing) continue;
        SeriesKey key = series_key(SERIES_MISSING, clock->class_index, clock->origin, word, missing);
        *hectare_series_year(sparse, &recorder->missing, key, year) += share;
    }
    if (!clock->class_changed) return;
    if (result->cleared_t_c > 0)
        *hectare_series_year(
            sparse, &recorder->other,
            series_key(SERIES_CLEARED, clock->class_index, clock->origin, 0, simulator->yearly_class[year - 1]),
            year) += share * result->cleared_t_c;
    if (result->at_stake_t_c > 0)
        *hectare_series_year(sparse, &recorder->other,
                             series_key(SERIES_AT_STAKE, clock->class_index, clock->origin, 0, 0), year) +=
            share * result->at_stake_t_c;
}

/* The series that one of a StateYear's numbers belongs to. */
static SeriesKey key_of_value(SeriesKey land, int value, uint32_t zone) {
    enum { FIRST_STOCK = 1, FIRST_FLUX = FIRST_STOCK + POOL_COUNT };
    if (value >= FIRST_FLUX) return series_key(SERIES_FLUX, land.class_index, land.origin, value - FIRST_FLUX, 0);
    if (value >= FIRST_STOCK) return series_key(SERIES_STOCK, land.class_index, land.origin, value - FIRST_STOCK, 0);
    return series_key(SERIES_AREA, land.class_index, land.origin, 0, zone);
}

static void copy_state(Arena *arena, Columns *columns, const HectareSeries *state, uint32_t zone) {
    double sizes[STATE_VALUES] = {0};
    for (size_t year = (size_t)state->first_year; year <= (size_t)state->last_year; year++)
        for (size_t i = 0; i < STATE_VALUES; i++) sizes[i] += fabs(state->years[year * STATE_VALUES + i]);
    for (int i = 0; i < STATE_VALUES; i++)
        if (sizes[i] != 0)
            columns_add_nonzero(arena, columns, key_of_value(state->key, i, zone), state->years + i, STATE_VALUES,
                                state->first_year, state->last_year);
}

/* With every kernel inlined, a year's results stay in registers. */
__attribute__((flatten)) void simulator_run(Simulator *simulator, const Unit *unit, Columns *columns) {
    const Model *model = simulator->model;
    if (simulator->spells) spell_lister_run(simulator->spells, simulator->profiles, unit, columns);
    if (model->measures_stands) return;
    int shared_maps = enter_unit(simulator, unit);
    int kept_years = shared_maps ? year_of_map(model, shared_maps - 1) + 1 : 0;
    hectare_series_rewind(&simulator->states, kept_years);
    hectare_series_rewind(&simulator->sparse, kept_years);
    simulate(simulator, unit, shared_maps, record, &(Recorder){.simulator = simulator});
    EACH (state, simulator->states) copy_state(simulator->arena, columns, state, zone_pack(unit->strata));
    EACH (series, simulator->sparse)
        columns_add_nonzero(simulator->arena, columns, series->key, series->years, 1, series->first_year,
                            series->last_year);
    if (correction_alters_matrices(model->correction) && !model->without_matrices)
        columns_add_matrices(simulator->arena, columns, SERIES_CORRECTED, simulator->bridged,
                             model->timeline.epoch_count);
}
