#include "correct/error/last_map.h"

#include <math.h>

/* A true rate is taken to vary from one interval to the next by this share of itself, as a standard deviation. */
static const double RATE_VARIATION = 0.4;
enum { LEAST_EPOCHS = 4, LEAST_TRANSITIONS = 6 };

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

FurtherErrors last_map_further_errors(const ErrorModel *model, double grain_share) {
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
