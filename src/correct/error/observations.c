#include "correct/error/observations.h"

#include <string.h>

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

Observations observations_of_histories(Arena *arena, const States *states, size_t epoch_count,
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

typedef struct {
    Arena *arena;
    const States *states;
    const MapSample *sample;
    double *pair_cells; /* mapped, by the states at the sample's two dates */
    Observations *observations;
} Labeller;

static uint64_t states_of_kind(const Labeller *labeller, size_t kind) {
    uint64_t bits = 0;
    for (int state = 0; state < labeller->states->count; state++)
        if (stratum_kind_of_class(&labeller->sample->strata, labeller->states->class_index[state]) == kind)
            bits |= (uint64_t)1 << state;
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
    allowed[strata->from_epoch] = states_of_kind(labeller, truth.from);
    allowed[strata->to_epoch] = states_of_kind(labeller, truth.to);
    uint64_t mapped_from = states_of_kind(labeller, mapped.from);
    uint64_t mapped_to = states_of_kind(labeller, mapped.to);
    double stratum_cells = 0;
    for (int pair = 0; pair < count * count; pair++)
        if (mapped_from >> pair / count & mapped_to >> pair % count & 1) stratum_cells += labeller->pair_cells[pair];
    for (int pair = 0; pair < count * count; pair++)
        if (mapped_from >> pair / count & mapped_to >> pair % count & 1 && labeller->pair_cells[pair] > 0)
            add_one(labeller, pair / count, pair % count, allowed, cells * labeller->pair_cells[pair] / stratum_cells);
}

static StratumEnds ends_of_label(const MapSample *sample, size_t label) {
    return stratum_ends(&sample->strata, sample->stratum_of_label.items[label]);
}

double observations_add_samples(Arena *arena, const States *states, const MapSample *sample,
                                Observations *observations) {
    const ErrorMatrix *matrix = &sample->matrix;
    Labeller labeller = {arena, states, sample, NEW(arena, double, states->count * states->count), observations};
    double all_cells = 0;
    EACH (observed, *observations) {
        uint8_t from = observed->shown[sample->strata.from_epoch];
        uint8_t to = observed->shown[sample->strata.to_epoch];
        if (from != NO_STATE && to != NO_STATE) labeller.pair_cells[from * states->count + to] += observed->cells;
        all_cells += observed->cells;
    }
    size_t labels = matrix->labels.list.count;
    double cells_a_sample = fmax(all_cells / MOST_INDEPENDENT_CELLS, 1);
    double weight =
        cells_a_sample * row_sum(matrix->counts, (int)(labels * labels)) / row_sum(matrix->mapped_ha, (int)labels);
    /* Strata are sampled unevenly, so each sample weighs by the land that it stands for. */
    for (size_t mapped = 0; mapped < labels; mapped++)
        for (size_t truth = 0; truth < labels; truth++) {
            double count = matrix->counts[mapped * labels + truth];
            if (count <= 0) continue;
            double area_ha = matrix->mapped_ha[mapped] * count / stratum_samples(matrix, mapped);
            add_labelled(&labeller, ends_of_label(sample, mapped), ends_of_label(sample, truth), weight * area_ha);
        }
    return cells_a_sample;
}

SampledError sampled_error(const MapSample *sample, bool at_later_date) {
    const ErrorMatrix *matrix = &sample->matrix;
    size_t labels = matrix->labels.list.count;
    double all_ha = row_sum(matrix->mapped_ha, (int)labels);
    double error = 0;
    double variance = 0;
    for (size_t mapped = 0; mapped < labels; mapped++) {
        if (matrix->mapped_ha[mapped] <= 0) continue;
        StratumEnds shown = ends_of_label(sample, mapped);
        double wrong = 0;
        for (size_t label = 0; label < labels; label++) {
            StratumEnds truth = ends_of_label(sample, label);
            if (at_later_date ? shown.to != truth.to : shown.from != truth.from)
                wrong += matrix->counts[mapped * labels + label];
        }
        double samples = stratum_samples(matrix, mapped);
        double share = matrix->mapped_ha[mapped] / all_ha;
        /* A stratum in which no error was found may still have some. */
        double likely = (wrong + 0.5) / (samples + 1);
        error += share * wrong / samples;
        variance += share * share * likely * (1 - likely) / (samples - 1);
    }
    return (SampledError){error, sqrt(variance)};
}
