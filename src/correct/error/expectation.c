#include "correct/error/expectation.h"

#include "base/parallel.h"
#include "base/vectors.h"

#include <math.h>
#include <string.h>

/* The observations are dealt into this many parts, whose counts are added up in order. */
enum { PARTS = 8 };

/* What a part finds of one kind of cell. Until they are gathered, `transitions` lack the factor of the chance of each.
 */
typedef struct {
    Counts counts;
    double *stayed; /* [later epoch][state] */
    Step *steps;
} Part;

struct Expectation {
    Job *job;
    ErrorModel model, kinds[MOST_CELL_KINDS];
    Counts counts[MOST_CELL_KINDS];
    Chain chains[MOST_CELL_KINDS];
    const Observations *observations;
    Part parts[PARTS][MOST_CELL_KINDS];
    double log_likelihoods[PARTS];
};

Expectation *expectation_open(Job *job, Arena *arena, const ErrorModel *like) {
    Expectation *expectation = NEW(arena, Expectation, 1);
    expectation->job = job;
    expectation->model = error_model_copy(arena, like);
    for (int kind = 0; kind < like->kind_count; kind++) {
        expectation->kinds[kind] = error_model_kind(&expectation->model, kind);
        expectation->counts[kind] = counts_make(arena, like->states, like->epoch_count);
        expectation->chains[kind] = chain_make(arena, &expectation->kinds[kind]);
        for (int part = 0; part < PARTS; part++)
            expectation->parts[part][kind] =
                (Part){.counts = counts_make(arena, like->states, like->epoch_count),
                       .stayed = NEW(arena, double, like->epoch_count * like->states->width),
                       .steps = steps_make(arena, like)};
    }
    return expectation;
}

/* Adds to one row of counts. */
__attribute__((always_inline)) static inline void add_quads(double *row, const Quad *cells, int quads) {
    for (int i = 0; i < quads; i++) ((Quad *)row)[i] += cells[i];
}

/* `forward` holds the weights of the states at the epoch before, and is left with this one's. */
__attribute__((always_inline)) static inline void count_step(const Chain *chain, const Observed *observed, int epoch,
                                                             int quads, double *forward, Part *part) {
    const States *states = chain->model->states;
    const Step *step = &part->steps[epoch];
    const Quad *leaving = (const Quad *)(chain->leaving + row_offset(states, epoch, 0));
    Quad *changes = (Quad *)(part->counts.transitions + row_offset(states, epoch, 0));
    Quad arrived[MOST_QUADS];
    Quad ahead[MOST_QUADS];
    for (int i = 0; i < quads; i++) {
        ((Quad *)forward)[i] *= step[-1].scale;
        ahead[i] = ((const Quad *)step->after_change)[i] * ((const Quad *)step->later)[i];
        arrived[i] = (Quad){0};
    }
    for (int from = 0, count = states->count; from < count; from++, leaving += quads, changes += quads) {
        double weight = forward[from];
        for (int i = 0; i < quads; i++) {
            arrived[i] += weight * leaving[i];
            changes[i] += weight * ahead[i];
        }
    }
    Quad newly_there[MOST_QUADS];
    Quad still_there[MOST_QUADS];
    for (int i = 0; i < quads; i++) {
        Quad stayed = ((Quad *)forward)[i] * ((const Quad *)step->after_staying)[i];
        newly_there[i] = arrived[i] * ahead[i];
        still_there[i] = stayed * ((const Quad *)step->later)[i];
        ((Quad *)forward)[i] = arrived[i] * ((const Quad *)step->after_change)[i] + stayed;
    }
    add_quads(part->stayed + epoch * states->width, still_there, quads);
    if (observed->shown[epoch] == NO_STATE) return;
    size_t row = row_offset(states, epoch, observed->shown[epoch]);
    double *of_land_that_stayed = step->same_as_before ? part->counts.same[step->filtered] : part->counts.afresh;
    add_quads(part->counts.afresh + row, newly_there, quads);
    add_quads(of_land_that_stayed + row, still_there, quads);
    if (!step->follows_map || step->same_as_before) return;
    for (int i = 0; i < quads; i++)
        part->counts.differing[step->filtered][epoch] +=
            still_there[i][0] + still_there[i][1] + still_there[i][2] + still_there[i][3];
}

/* The part's steps hold the history's evidence. `weight` is its cells of this kind, over its chance. */
__attribute__((always_inline)) static inline void count_forward(const Chain *chain, const Observed *observed, int quads,
                                                                double weight, Part *part) {
    const ErrorModel *model = chain->model;
    const Step *first = part->steps;
    double forward[MAX_ERROR_CLASSES];
    Quad at_first[MOST_QUADS];
    for (int i = 0; i < quads; i++) {
        ((Quad *)forward)[i] = weight * ((const Quad *)model->initial)[i] * ((const Quad *)first->after_change)[i];
        at_first[i] = ((Quad *)forward)[i] * ((const Quad *)first->later)[i];
    }
    add_quads(part->counts.initial, at_first, quads);
    if (observed->shown[0] != NO_STATE)
        add_quads(part->counts.afresh + row_offset(model->states, 0, observed->shown[0]), at_first, quads);
    for (int epoch = 1; epoch < model->epoch_count; epoch++) count_step(chain, observed, epoch, quads, forward, part);
}

static double log_without_scales(double chance, const Step *steps, int epoch_count) {
    double log_chance = log(chance);
    for (int epoch = 0; epoch < epoch_count; epoch++)
        if (steps[epoch].scale != 1) log_chance -= log(steps[epoch].scale);
    return log_chance;
}

/* Shares the history's cells among the kinds, by how likely each makes it. Returns their log-likelihood. */
__attribute__((always_inline)) static inline double count_history(const Expectation *expectation,
                                                                  const Observed *observed, int quads, Part *of_kinds) {
    int kind_count = expectation->model.kind_count;
    double chances[MOST_CELL_KINDS] = {0};
    double logs[MOST_CELL_KINDS] = {0};
    for (int kind = 0; kind < kind_count; kind++) {
        const ErrorModel *model = &expectation->kinds[kind];
        chances[kind] = weigh_evidence(&expectation->chains[kind], observed, of_kinds[kind].steps);
        logs[kind] = log_without_scales(chances[kind] * *model->land_share, of_kinds[kind].steps, model->epoch_count);
    }
    double log_chance = logs[0];
    if (kind_count > 1) log_chance = fmax(logs[0], logs[1]) + log1p(exp(-fabs(logs[0] - logs[1])));
    /* A sample's label may contradict what the user forbids. */
    if (!isfinite(log_chance)) return 0;
    for (int kind = 0; kind < kind_count; kind++) {
        double cells = kind_count > 1 ? observed->cells * exp(logs[kind] - log_chance) : observed->cells;
        if (cells > 0)
            count_forward(&expectation->chains[kind], observed, quads, cells / chances[kind], &of_kinds[kind]);
    }
    return observed->cells * log_chance;
}

WIDE_VECTORS static bool count_part(void *state, int worker, size_t index) {
    (void)worker;
    Expectation *expectation = state;
    Part *of_kinds = expectation->parts[index];
    const Observations *observations = expectation->observations;
    int width = expectation->model.states->width;
    for (Part *part = of_kinds; part < of_kinds + expectation->model.kind_count; part++) {
        memset(part->counts.values, 0, part->counts.value_count * sizeof(double));
        memset(part->stayed, 0, (size_t)(part->counts.epoch_count * width) * sizeof(double));
    }
    double log_likelihood = 0;
    for (size_t i = observations->count * index / PARTS; i < observations->count * (index + 1) / PARTS; i++) {
        /* With a constant width, a row stays in registers. */
        if (width == 2 * VECTOR_STATES)
            log_likelihood += count_history(expectation, &observations->items[i], 2, of_kinds);
        else if (width == 3 * VECTOR_STATES)
            log_likelihood += count_history(expectation, &observations->items[i], 3, of_kinds);
        else
            log_likelihood += count_history(expectation, &observations->items[i], width / VECTOR_STATES, of_kinds);
    }
    expectation->log_likelihoods[index] = log_likelihood;
    return true;
}

static void gather_part(const Chain *chain, Part *part, Counts *counts) {
    const States *states = counts->states;
    for (int epoch = 0; epoch < counts->epoch_count; epoch++)
        for (int state = 0; state < states->count; state++) {
            const double *leaving = chain->leaving + row_offset(states, epoch, state);
            double *transitions = part->counts.transitions + row_offset(states, epoch, state);
            for (int other = 0; other < states->count; other++) transitions[other] *= leaving[other];
            transitions[state] = part->stayed[epoch * states->width + state];
        }
    for (size_t i = 0; i < counts->value_count; i++) counts->values[i] += part->counts.values[i];
}

const Counts *expected_counts(Expectation *expectation, const ErrorModel *model, const Observations *observations,
                              double *log_likelihood) {
    error_model_assign(&expectation->model, model);
    for (int kind = 0; kind < model->kind_count; kind++) chain_update(&expectation->chains[kind]);
    expectation->observations = observations;
    parallel_for(expectation->job, NULL, PARTS, count_part, expectation);
    for (int kind = 0; kind < model->kind_count; kind++) {
        Counts *counts = &expectation->counts[kind];
        memset(counts->values, 0, counts->value_count * sizeof(double));
        for (int part = 0; part < PARTS; part++)
            gather_part(&expectation->chains[kind], &expectation->parts[part][kind], counts);
    }
    if (log_likelihood) *log_likelihood = row_sum(expectation->log_likelihoods, PARTS);
    return expectation->counts;
}

Counts expected_counts_once(Job *job, Arena *arena, const ErrorModel *model, const Observations *observations,
                            double *log_likelihood) {
    g_autoptr(Arena) scratch = arena_open();
    const Counts *of_kinds =
        expected_counts(expectation_open(job, scratch, model), model, observations, log_likelihood);
    return counts_sum(arena, of_kinds, model->kind_count);
}
