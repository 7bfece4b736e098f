#include "correct/error/observations.h"

#include "correct/error/fit.h"

#include <string.h>

/* The sizes of a series' two samples, as the work of a pass. */
static const double FEW_WORK = 1.2e7, MANY_WORK = 1.2e8;
enum { LEAST_FEW = 1500 };

/* Neighbouring cells err together, and no model is quite true. So all the maps count for at most this many independent
 * points, or no sample could ever tell against them. */
static const double MOST_INDEPENDENT_CELLS = 20000;

const States *states_make(const Ledger *ledger, Arena *arena, const LedgerHistories *histories) {
    States *states = NEW(arena, States, 1);
    memset(states->of_class, NO_STATE, sizeof states->of_class);
    for (size_t i = CLASS_UNCLASSIFIED + 1; i < ledger->classes.count; i++) {
        if (!histories->has_class[i]) continue;
        TRY(states->count < MAX_ERROR_CLASSES ||
            REFUSE(ledger->job, "too_many_error_classes",
                   "%s: the maps show more classes than the %d that `map_error: estimate` can take. Let several codes "
                   "share a class",
                   ledger->project, MAX_ERROR_CLASSES));
        states->class_index[states->count] = (uint8_t)i;
        states->of_class[i] = (uint8_t)states->count++;
    }
    /* The inner loops are quickest at two vectors or three. */
    states->width = MAX(blocks_in(states->count, VECTOR_STATES), 2) * VECTOR_STATES;
    return states;
}

static Observations observations_of_histories(Arena *arena, const States *states, size_t epoch_count,
                                              const HistorySample *sample, double cell_ha) {
    Observations observations = {0};
    uint8_t *shown = NEW(arena, uint8_t, sample->area_ha.count * epoch_count);
    for (size_t i = 0; i < sample->area_ha.count; i++, shown += epoch_count) {
        bool any = false;
        for (size_t epoch = 0; epoch < epoch_count; epoch++) {
            shown[epoch] = states->of_class[history_sample_at(sample, i)[epoch]];
            any |= shown[epoch] != NO_STATE;
        }
        if (any) PUSH(arena, observations, (Observed){.shown = shown, .cells = sample->area_ha.items[i] / cell_ha});
    }
    return observations;
}

static size_t few_histories(const States *states, int epoch_count) {
    return MAX((size_t)(FEW_WORK / work_of_a_pass(states, epoch_count, 1)), LEAST_FEW);
}

size_t most_fitted_histories(const States *states, int epoch_count) {
    return (size_t)((double)few_histories(states, epoch_count) * MANY_WORK / FEW_WORK);
}

static int changes_in(const uint8_t *shown, int epoch_count) {
    int changes = 0;
    uint8_t before = NO_STATE;
    for (int epoch = 0; epoch < epoch_count; epoch++) {
        if (shown[epoch] == NO_STATE) continue;
        changes += before != NO_STATE && before != shown[epoch];
        before = shown[epoch];
    }
    return changes;
}

MapSeries map_series_make(Job *job, Arena *arena, const States *states, const int *years, int epoch_count,
                          const HistorySample *histories, double cell_ha) {
    g_autoptr(Arena) scratch = arena_open();
    HistorySample few = history_sample_thin(scratch, histories, few_histories(states, epoch_count), 2);
    MapSeries series = {.job = job,
                        .states = states,
                        .years = years,
                        .epoch_count = epoch_count,
                        .few = observations_of_histories(arena, states, (size_t)epoch_count, &few, cell_ha),
                        .many = observations_of_histories(arena, states, (size_t)epoch_count, histories, cell_ha),
                        .cell_ha = cell_ha,
                        .smallest_cells = INFINITY,
                        .sampled_cells = histories->least_ha / cell_ha};
    EACH (observed, series.many) {
        series.smallest_cells = fmax(fmin(series.smallest_cells, observed->cells), 1);
        series.all_cells += observed->cells;
        series.changed_cells += observed->cells * changes_in(observed->shown, epoch_count);
    }
    return series;
}

typedef struct {
    Arena *arena;
    const States *states;
    const MapSample *sample;
    double *pair_cells; /* mapped, by the states at the sample's two dates */
    Observations *observations;
} Labeller;

uint64_t states_of_label(const States *states, const MapSample *sample, size_t kind) {
    uint64_t bits = 0;
    for (int state = 0; state < states->count; state++)
        if (stratum_kind_of_class(&sample->strata, states->class_index[state]) == kind) bits |= (uint64_t)1 << state;
    return bits;
}

static void add_one(const Labeller *labeller, int from, int to, const uint64_t *allowed, double cells) {
    const Stratification *strata = &labeller->sample->strata;
    size_t epoch_count = strata->ledger->years.count;
    uint8_t *shown = memset(NEW(labeller->arena, uint8_t, epoch_count), NO_STATE, epoch_count);
    shown[strata->from_epoch] = (uint8_t)from;
    shown[strata->to_epoch] = (uint8_t)to;
    PUSH(labeller->arena, *labeller->observations, (Observed){shown, allowed, cells});
}

/* A stratum of categories is shared out among the classes in it, by their mapped areas. */
static void add_labelled(const Labeller *labeller, StratumEnds mapped, StratumEnds truth, double cells) {
    const Stratification *strata = &labeller->sample->strata;
    size_t epoch_count = strata->ledger->years.count;
    int count = labeller->states->count;
    uint64_t *allowed = memset(NEW(labeller->arena, uint64_t, epoch_count), 0xff, epoch_count * sizeof(uint64_t));
    allowed[strata->from_epoch] = states_of_label(labeller->states, labeller->sample, truth.from);
    allowed[strata->to_epoch] = states_of_label(labeller->states, labeller->sample, truth.to);
    uint64_t mapped_from = states_of_label(labeller->states, labeller->sample, mapped.from);
    uint64_t mapped_to = states_of_label(labeller->states, labeller->sample, mapped.to);
    double stratum_cells = 0;
    for (int pair = 0; pair < count * count; pair++)
        if (mapped_from >> pair / count & mapped_to >> pair % count & 1) stratum_cells += labeller->pair_cells[pair];
    for (int pair = 0; pair < count * count; pair++)
        if (mapped_from >> pair / count & mapped_to >> pair % count & 1 && labeller->pair_cells[pair] > 0)
            add_one(labeller, pair / count, pair % count, allowed, cells * labeller->pair_cells[pair] / stratum_cells);
}

static void add_sample(Arena *arena, const MapSeries *series, const MapSample *sample, double cells_a_point,
                       Observations *observations) {
    const States *states = series->states;
    const ErrorMatrix *matrix = &sample->matrix;
    Labeller labeller = {arena, states, sample, NEW(arena, double, states->count * states->count), observations};
    EACH (observed, series->many) {
        uint8_t from = observed->shown[sample->strata.from_epoch];
        uint8_t to = observed->shown[sample->strata.to_epoch];
        if (from != NO_STATE && to != NO_STATE) labeller.pair_cells[from * states->count + to] += observed->cells;
    }
    /* Strata are sampled unevenly, so each point weighs by the land that it stands for. */
    double cells_per_ha = cells_a_point * matrix->design.point_count / matrix->design.area_ha;
    for (size_t i = 0; i < matrix->design.groups.count; i++)
        add_labelled(&labeller, sample_label_ends(sample, matrix->map_labels[i]),
                     sample_label_ends(sample, matrix->reference_labels[i]),
                     cells_per_ha * matrix->design.groups.items[i].area_ha);
}

double observations_add_samples(Arena *arena, const MapSeries *series, const MapSamples *samples,
                                Observations *observations) {
    double cells_a_point = fmax(series->all_cells / MOST_INDEPENDENT_CELLS, 1);
    EACH (sample, *samples)
        if (sample->matrix.has_map_labels) add_sample(arena, series, sample, cells_a_point, observations);
    return cells_a_point;
}

SampledError sampled_error(const MapSample *sample, bool at_later_date) {
    g_autoptr(Arena) arena = arena_open();
    const ErrorMatrix *matrix = &sample->matrix;
    const SampleDesign *design = &matrix->design;
    double *is_wrong = NEW(arena, double, design->groups.count);
    for (size_t i = 0; i < design->groups.count; i++) {
        StratumEnds shown = sample_label_ends(sample, matrix->map_labels[i]);
        StratumEnds truth = sample_label_ends(sample, matrix->reference_labels[i]);
        is_wrong[i] = at_later_date ? shown.to != truth.to : shown.from != truth.from;
    }
    /* A sample in which no error was found leaves room for some. */
    AreaInterval wrong = design_interval(design, is_wrong, Z_95);
    double deviation_ha = (wrong.high_ha - wrong.low_ha) / (2 * Z_95);
    return (SampledError){wrong.area_ha / design->area_ha, deviation_ha / design->area_ha};
}
