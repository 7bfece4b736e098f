#include "correct/error/error_model.h"

#include <string.h>

/* A class that is mapped wrongly more often than this would have lost its meaning. */
static const double MOST_ERROR_OF_A_CLASS = 0.5;

static size_t values_of_a_kind(const States *states, int epoch_count) {
    size_t matrices = row_offset(states, epoch_count, 0);
    return (size_t)states->width + 2 * matrices + 2 * (size_t)epoch_count + 3;
}

static ErrorModel lay_out(const States *states, int epoch_count, int kind_count, double *values) {
    size_t matrices = row_offset(states, epoch_count, 0);
    ErrorModel model = {.states = states, .epoch_count = epoch_count, .kind_count = kind_count, .values = values};
    model.value_count = (size_t)kind_count * values_of_a_kind(states, epoch_count);
    model.initial = values;
    model.transitions = model.initial + states->width;
    model.confusion = model.transitions + matrices;
    model.persistence = model.confusion + matrices;
    model.filter = persistence_pair(&model, epoch_count);
    model.land_share = model.filter + 2;
    return model;
}

ErrorModel error_model_make(Arena *arena, const States *states, int epoch_count, int kind_count) {
    double *values = NEW(arena, double, (size_t)kind_count *values_of_a_kind(states, epoch_count));
    return lay_out(states, epoch_count, kind_count, values);
}

ErrorModel error_model_kind(const ErrorModel *model, int kind) {
    double *values = model->values + (size_t)kind * values_of_a_kind(model->states, model->epoch_count);
    return lay_out(model->states, model->epoch_count, 1, values);
}

void error_model_assign(ErrorModel *target, const ErrorModel *source) {
    memcpy(target->values, source->values, source->value_count * sizeof *source->values);
}

ErrorModel error_model_copy(Arena *arena, const ErrorModel *source) {
    ErrorModel copy = error_model_make(arena, source->states, source->epoch_count, source->kind_count);
    error_model_assign(&copy, source);
    return copy;
}

static void normalise_row(double *row, int count) {
    double sum = row_sum(row, count);
    for (int i = 0; sum > 0 && i < count; i++) row[i] /= sum;
}

static void normalise_kind(ErrorModel *model) {
    int count = model->states->count;
    normalise_row(model->initial, count);
    normalise_row(model->filter, 2);
    for (int epoch = 0; epoch < model->epoch_count; epoch++) {
        normalise_row(persistence_pair(model, epoch), 2);
        for (int state = 0; state < count; state++) {
            normalise_row(transition_row(model, epoch, state), count);
            normalise_row(confusion_row(model, epoch, state), count);
        }
    }
}

void error_model_normalise(ErrorModel *model) {
    double all_land = 0;
    for (int kind = 0; kind < model->kind_count; kind++) all_land += *error_model_kind(model, kind).land_share;
    for (int kind = 0; kind < model->kind_count; kind++) {
        ErrorModel of_kind = error_model_kind(model, kind);
        *of_kind.land_share /= all_land;
        normalise_kind(&of_kind);
    }
}

double *error_model_shares(Arena *arena, const ErrorModel *model) {
    const States *states = model->states;
    double *shares = NEW(arena, double, model->epoch_count * states->width);
    memcpy(shares, model->initial, (size_t)states->width * sizeof *shares);
    for (int epoch = 1; epoch < model->epoch_count; epoch++) {
        double *now = shares + epoch * states->width;
        const double *before = now - states->width;
        for (int from = 0; from < states->count; from++)
            for (int to = 0; to < states->count; to++) now[to] += before[from] * transition_row(model, epoch, from)[to];
    }
    return shares;
}

double error_model_error(const ErrorModel *model, int epoch, const double *shares) {
    double error = 0;
    for (int state = 0; state < model->states->count; state++)
        error += shares[state] * (1 - confusion_row(model, epoch, state)[state]);
    return error;
}

void confusion_scale_errors(double *row, int true_state, uint64_t wrong, double factor, int count) {
    double error = 0;
    for (int shown = 0; shown < count; shown++) {
        if (shown == true_state) continue;
        if (wrong >> shown & 1) row[shown] *= factor;
        error += row[shown];
    }
    double kept = error > MOST_ERROR_OF_A_CLASS ? MOST_ERROR_OF_A_CLASS / error : 1;
    for (int shown = 0; shown < count; shown++) row[shown] *= kept;
    row[true_state] = 1 - error * kept;
}

void error_model_scale_errors(ErrorModel *model, int epoch, double factor) {
    for (int state = 0; state < model->states->count; state++)
        confusion_scale_errors(confusion_row(model, epoch, state), state, UINT64_MAX, factor, model->states->count);
}
