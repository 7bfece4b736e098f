#include "correct/error/expectation.h"

#include "base/parallel.h"
#include "base/vectors.h"

#include <math.h>
#include <string.h>

/* The observations are dealt into this many parts, whose counts are added up in order. */
enum { PARTS = 8 };

/* Until they are gathered, a part's `transitions` lack the factor of the chance of each. */
typedef struct {
    Counts counts;
    double *stayed; /* [later epoch][state] */
    double log_likelihood;
    Step *steps;
} Part;

struct Expectation {
    Job *job;
    ErrorModel model;
    Counts counts;
    Chain chain;
    const Observations *observations;
    Part parts[PARTS];
};

Expectation *expectation_open(Job *job, Arena *arena, const ErrorModel *like) {
    Expectation *expectation = NEW(arena, Expectation, 1);
    expectation->job = job;
    expectation->model = error_model_copy(arena, like);
    expectation->counts = counts_make(arena, like->states, like->epoch_count);
    expectation->chain = chain_make(arena, &expectation->model);
    for (Part *part = expectation->parts; part < expectation->parts + PARTS; part++)
        *part = (Part){.counts = counts_make(arena, like->states, like->epoch_count),
                       .stayed = NEW(arena, double, like->epoch_count * like->states->width),
                       .steps = steps_make(arena, like)};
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

__attribute__((always_inline)) static inline void count_history(const Chain *chain, const Observed *observed, int quads,
                                                                Part *part) {
    const ErrorModel *model = chain->model;
    const Step *first = part->steps;
    double chance = weigh_evidence(chain, observed, part->steps);
    /* A sample's label may contradict what the user forbids. */
    if (!(chance > 0)) return;
    double forward[MAX_ERROR_CLASSES];
    Quad at_first[MOST_QUADS];
    for (int i = 0; i < quads; i++) {
        ((Quad *)forward)[i] =
            observed->cells / chance * ((const Quad *)model->initial)[i] * ((const Quad *)first->after_change)[i];
        at_first[i] = ((Quad *)forward)[i] * ((const Quad *)first->later)[i];
    }
    add_quads(part->counts.initial, at_first, quads);
    if (observed->shown[0] != NO_STATE)
        add_quads(part->counts.afresh + row_offset(model->states, 0, observed->shown[0]), at_first, quads);
    double log_chance = log(chance);
    for (int epoch = 1; epoch < model->epoch_count; epoch++) {
        count_step(chain, observed, epoch, quads, forward, part);
        if (part->steps[epoch - 1].scale != 1) log_chance -= log(part->steps[epoch - 1].scale);
    }
    part->log_likelihood += observed->cells * log_chance;
}

WIDE_VECTORS static bool count_part(void *state, int worker, size_t index) {
    (void)worker;
    Expectation *expectation = state;
    Part *part = &expectation->parts[index];
    const Observations *observations = expectation->observations;
    int width = expectation->model.states->width;
    memset(part->counts.values, 0, part->counts.value_count * sizeof(double));
    memset(part->stayed, 0, (size_t)(part->counts.epoch_count * width) * sizeof(double));
    part->log_likelihood = 0;
    for (size_t i = observations->count * index / PARTS; i < observations->count * (index + 1) / PARTS; i++) {
        /* With a constant width, a row stays in registers. */
        if (width == 2 * VECTOR_STATES)
            count_history(&expectation->chain, &observations->items[i], 2, part);
        else if (width == 3 * VECTOR_STATES)
            count_history(&expectation->chain, &observations->items[i], 3, part);
        else
            count_history(&expectation->chain, &observations->items[i], width / VECTOR_STATES, part);
    }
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
    chain_update(&expectation->chain);
    expectation->observations = observations;
    parallel_for(expectation->job, NULL, PARTS, count_part, expectation);
    memset(expectation->counts.values, 0, expectation->counts.value_count * sizeof(double));
    double sum = 0;
    for (Part *part = expectation->parts; part < expectation->parts + PARTS; part++) {
        gather_part(&expectation->chain, part, &expectation->counts);
        sum += part->log_likelihood;
    }
    if (log_likelihood) *log_likelihood = sum;
    return &expectation->counts;
}
