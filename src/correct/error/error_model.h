/* A hidden Markov model of a series of maps.
 *
 * The true class of a piece of land follows a Markov chain, with a matrix for each interval. A map shows a class drawn
 * from the true one's row of its confusion matrix; except that, while the true class has not changed, it may simply
 * repeat the map before. That chance is the persistence. The idea is that of Torchiana, Rosenbaum, Scott and
 * Souza-Rodrigues, "Improving Estimates of Transitions from Satellite Data: A Hidden Markov Model Approach".
 *
 * Real errors gather on a few cells, such as those that are half forest. So a model may have two hidden kinds of cell,
 * easy and hard, each with a chain and errors of its own. */
#pragma once

#include "base/arena.h"
#include "base/limits.h"

/* Rows are padded with zeros to whole vectors of this many numbers. */
enum { VECTOR_STATES = 4 };
enum { NO_STATE = UINT8_MAX };

/* The classes that some map shows, numbered from 0. */
typedef struct {
    int count, width;
    uint8_t of_class[MAX_CLASSES + 1]; /* NO_STATE for a gap, or unclassified land */
    uint8_t class_index[MAX_ERROR_CLASSES];
} States;

enum { MOST_CELL_KINDS = 2 };

typedef struct {
    const States *states;
    int epoch_count, kind_count;
    double *values; /* all that follows, for one kind of cell after another */
    size_t value_count;
    /* These are of the first kind. */
    double *land_share;
    double *initial;
    double *transitions; /* [later epoch][from][to] */
    double *confusion;   /* [epoch][true][shown] */
    /* Each of these is a pair: does not repeat, and repeats. */
    double *persistence; /* [later epoch] */
    double *filter;      /* a further chance of repeating a map that has just changed, as a publisher's filter causes */
} ErrorModel;

enum { AFRESH, REPEATED };

/* All zeros. */
ErrorModel error_model_make(Arena *arena, const States *states, int epoch_count, int kind_count);
/* One kind of cell, as a model of its own that shares the numbers. */
ErrorModel error_model_kind(const ErrorModel *model, int kind);
void error_model_assign(ErrorModel *target, const ErrorModel *source);
ErrorModel error_model_copy(Arena *arena, const ErrorModel *source);
/* Scales each row to a sum of 1. A row of zeros stays so. */
void error_model_normalise(ErrorModel *model);

static inline size_t row_offset(const States *states, int epoch, int state) {
    return (size_t)(epoch * states->count + state) * (size_t)states->width;
}

static inline double *transition_row(const ErrorModel *model, int later_epoch, int from) {
    return model->transitions + row_offset(model->states, later_epoch, from);
}

static inline double *confusion_row(const ErrorModel *model, int epoch, int true_state) {
    return model->confusion + row_offset(model->states, epoch, true_state);
}

static inline double *persistence_pair(const ErrorModel *model, int later_epoch) {
    return model->persistence + 2 * (size_t)later_epoch;
}

/* The chance that a map does not repeat the one before, on land that has not changed. */
static inline double chance_afresh(const ErrorModel *model, int later_epoch, bool filtered) {
    return persistence_pair(model, later_epoch)[AFRESH] * (filtered ? model->filter[AFRESH] : 1);
}

static inline double row_sum(const double *row, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) sum += row[i];
    return sum;
}

/* The functions below are for a model of one kind of cell. */

/* The share of the land in each true class at each epoch: [epoch][state], in rows of the states' width. */
double *error_model_shares(Arena *arena, const ErrorModel *model);
/* The share of the land that a map shows wrongly. `shares` is that epoch's row of the above. */
double error_model_error(const ErrorModel *model, int epoch, const double *shares);
/* Multiplies a row's chances of the shown states that have a bit in `wrong`, and gives the true state what is left. */
void confusion_scale_errors(double *row, int true_state, uint64_t wrong, double factor, int count);
/* The same for all of a map's errors. */
void error_model_scale_errors(ErrorModel *model, int epoch, double factor);
