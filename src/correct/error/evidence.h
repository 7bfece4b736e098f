/* What one mapped history says of its true classes: the backward half of the forward-backward algorithm.
 * Fitting and the listing of true histories each go forward from it in their own way. */
#pragma once

#include "correct/error/error_model.h"

/* A model, laid out for these sums. */
typedef struct {
    const ErrorModel *model;
    double *leaving;  /* [later epoch][from][to], with 0 for staying */
    double *arriving; /* [later epoch][to][from], likewise */
    double *staying;  /* [later epoch][state] */
    double *showing;  /* [epoch][shown][true] */
    double *gap;      /* a row of ones */
} Chain;

Chain chain_make(Arena *arena, const ErrorModel *model);
/* After the model has changed. */
void chain_update(Chain *chain);

/* What a map showed at each epoch, as states; and for a labelled sample, which true states its labels allow. */
typedef struct {
    const uint8_t *shown;
    const uint64_t *allowed; /* a bit for each state, at each epoch; or NULL */
    double cells;
} Observed;

typedef VECTOR(Observed) Observations;

/* One epoch of a history. Each row has a number for each true state. */
typedef struct {
    double *later;         /* the chance of all later maps, to a scale */
    double *after_change;  /* the chance of this map, if the land has just entered the state */
    double *after_staying; /* the chance that the land stayed in the state, and of this map */
    double scale;          /* by which `later` was multiplied, to keep it from underflowing */
    bool follows_map, same_as_before, filtered;
} Step;

/* A map cannot repeat a gap, so errors are taken not to last across one. */
static inline void place_in_series(const uint8_t *shown, int epoch, Step *step) {
    step->follows_map = epoch > 0 && shown[epoch] != NO_STATE && shown[epoch - 1] != NO_STATE;
    step->same_as_before = step->follows_map && shown[epoch] == shown[epoch - 1];
    step->filtered = epoch > 1 && shown[epoch - 2] != NO_STATE && shown[epoch - 2] != shown[epoch - 1];
}

/* Working memory for one thread: a step for each epoch. */
Step *steps_make(Arena *arena, const ErrorModel *model);
/* Fills the steps. Returns the history's chance, times all their scales. */
double weigh_evidence(const Chain *chain, const Observed *observed, Step *steps);

/* Part of a row. Left to themselves, compilers vectorise these short loops badly. */
typedef double Quad __attribute__((vector_size(VECTOR_STATES * sizeof(double)), aligned(sizeof(double)), may_alias));
enum { MOST_QUADS = MAX_ERROR_CLASSES / VECTOR_STATES };
