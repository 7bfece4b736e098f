#include "correct/error/last_map.h"

#include "correct/error/fit.h"

#include <math.h>

/* A true rate is taken to vary from one interval to the next by this share of itself, as a standard deviation. */
static const double RATE_VARIATION = 0.4;
enum { LEAST_EPOCHS = 4, LEAST_TRANSITIONS = 6, TRIAL_PASSES = 60, MOST_TRIALS = 4 };
/* A last interval with less than this share of the usual change may have been emptied by errors that its map lacks. */
static const double SUSPECT_SHARE = 0.7;
/* The last map is then first tried with this share of the errors, and never with less than the second. */
static const double FIRST_TRIAL_LEVEL = 0.3, LEAST_LEVEL = 0.02;

/* Weighted sums of products of the usual change, the errors and the last change. */
typedef struct {
    double usual_usual, usual_error, error_error, usual_last, error_last, last_last;
    int count;
} Products;

static double usual_rate(const ErrorModel *model, int from, int to) {
    double sum = 0;
    for (int epoch = 1; epoch + 1 < model->epoch_count; epoch++) sum += transition_row(model, epoch, from)[to];
    return sum / (model->epoch_count - 2);
}

static Products products_of(const ErrorModel *model, double grain_share) {
    g_autoptr(Arena) arena = arena_open();
    int last_epoch = model->epoch_count - 1;
    const double *shares = error_model_shares(arena, model) + (last_epoch - 1) * model->states->width;
    Products sums = {0};
    for (int from = 0; from < model->states->count; from++)
        for (int to = 0; to < model->states->count; to++) {
            double usual = shares[from] * usual_rate(model, from, to);
            double error =
                shares[from] * chance_afresh(model, last_epoch, false) * confusion_row(model, last_epoch, from)[to];
            double last = shares[from] * transition_row(model, last_epoch, from)[to];
            if (from == to || usual + error < grain_share) continue;
            double weight = 1 / (pow(RATE_VARIATION * usual, 2) + 2 * grain_share * (usual + error));
            sums.usual_usual += weight * usual * usual;
            sums.usual_error += weight * usual * error;
            sums.error_error += weight * error * error;
            sums.usual_last += weight * usual * last;
            sums.error_last += weight * error * last;
            sums.last_last += weight * last * last;
            sums.count++;
        }
    return sums;
}

/* `grain_share` is the share of all land that goes together by chance. */
static FurtherErrors split_last_change(const ErrorModel *model, double grain_share) {
    FurtherErrors unknown = {0, INFINITY};
    if (model->epoch_count < LEAST_EPOCHS) return unknown;
    Products sums = products_of(model, grain_share);
    double determinant = sums.usual_usual * sums.error_error - sums.usual_error * sums.usual_error;
    if (sums.count < LEAST_TRANSITIONS || !(determinant > 0)) return unknown;
    double of_usual = (sums.error_error * sums.usual_last - sums.usual_error * sums.error_last) / determinant;
    double of_errors = (sums.usual_usual * sums.error_last - sums.usual_error * sums.usual_last) / determinant;
    /* Changes that fit neither pattern make the split less sure. */
    double scatter = (sums.last_last - of_usual * sums.usual_last - of_errors * sums.error_last) / (sums.count - 2);
    return (FurtherErrors){of_errors, sqrt(fmax(scatter, 1) * sums.usual_usual / determinant)};
}

static bool last_interval_is_calm(const ErrorModel *model) {
    g_autoptr(Arena) arena = arena_open();
    int last = model->epoch_count - 1;
    const double *shares = error_model_shares(arena, model) + (last - 1) * model->states->width;
    double usual = 0;
    double changed = 0;
    for (int state = 0; state < model->states->count; state++) {
        usual += shares[state] * (1 - usual_rate(model, state, state));
        changed += shares[state] * (1 - transition_row(model, last, state)[state]);
    }
    return changed < SUSPECT_SHARE * usual;
}

bool last_map_further_errors(const MapSeries *series, const FitRules *rules, const ErrorModel *model,
                             FurtherErrors *further) {
    g_autoptr(Arena) arena = arena_open();
    double grain_share = map_series_grain_cells(series) / series->all_cells;
    *further = split_last_change(model, grain_share);
    if (model->epoch_count < LEAST_EPOCHS || !last_interval_is_calm(model)) return true;
    /* Rates cannot fall below zero, so they hide a map with fewer errors. With too few assumed, they show the rest. */
    FitRules chain_only = *rules;
    chain_only.errors_held = true;
    double level = FIRST_TRIAL_LEVEL;
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        ErrorModel calmer = error_model_copy(arena, model);
        error_model_scale_errors(&calmer, model->epoch_count - 1, level);
        TRY(fit_model(series->job, &chain_only, &series->few, TRIAL_PASSES, &calmer));
        FurtherErrors lacking = split_last_change(&calmer, grain_share);
        if (!isfinite(lacking.deviation)) return true;
        further->deviation = level * lacking.deviation;
        level = fmax(level * (1 + lacking.share), LEAST_LEVEL);
        further->share = level - 1;
    }
    return true;
}
