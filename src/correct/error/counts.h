/* How many cells are expected to have done each thing, given a model and what the maps show. */
#pragma once

#include "correct/error/error_model.h"

/* Whether the map before had just changed, so that the model's `filter` applies. */
enum { UNFILTERED, FILTERED, CONTEXT_COUNT };

typedef struct {
    const States *states;
    int epoch_count;
    double *values; /* all that follows, in one block */
    size_t value_count;
    double *initial;
    double *transitions; /* [later epoch][from][to] */
    double *afresh;      /* [epoch][shown][true], where the map cannot have been a repeat */
    /* Of land whose true class stayed between two maps: */
    double *same[CONTEXT_COUNT];      /* [later epoch][shown][true], where they show the same */
    double *differing[CONTEXT_COUNT]; /* [later epoch], where they do not. These are in `afresh` too */
} Counts;

static inline Counts counts_make(Arena *arena, const States *states, int epoch_count) {
    size_t matrices = row_offset(states, epoch_count, 0);
    Counts counts = {.states = states, .epoch_count = epoch_count};
    counts.value_count = (size_t)states->width + 2 * matrices + CONTEXT_COUNT * (matrices + (size_t)epoch_count);
    counts.values = NEW(arena, double, counts.value_count);
    counts.initial = counts.values;
    counts.transitions = counts.initial + states->width;
    counts.afresh = counts.transitions + matrices;
    for (int context = 0; context < CONTEXT_COUNT; context++) {
        counts.same[context] = counts.afresh + matrices + (size_t)context * (matrices + (size_t)epoch_count);
        counts.differing[context] = counts.same[context] + matrices;
    }
    return counts;
}

/* The counts of all kinds of cell together. */
static inline Counts counts_sum(Arena *arena, const Counts *of_kinds, int kind_count) {
    Counts sum = counts_make(arena, of_kinds->states, of_kinds->epoch_count);
    for (int kind = 0; kind < kind_count; kind++)
        for (size_t i = 0; i < sum.value_count; i++) sum.values[i] += of_kinds[kind].values[i];
    return sum;
}

/* The cells of a true state that a map shows as another, or as itself. */
static inline double counts_shown(const Counts *counts, int epoch, int true_state, int shown) {
    size_t at = row_offset(counts->states, epoch, shown) + (size_t)true_state;
    return counts->afresh[at] + counts->same[UNFILTERED][at] + counts->same[FILTERED][at];
}

/* The cells whose true class changed in the interval that ends at an epoch. */
static inline double counts_changed(const Counts *counts, int later_epoch) {
    double cells = 0;
    for (int from = 0; from < counts->states->count; from++)
        for (int to = 0; to < counts->states->count; to++)
            if (from != to) cells += counts->transitions[row_offset(counts->states, later_epoch, from) + (size_t)to];
    return cells;
}
