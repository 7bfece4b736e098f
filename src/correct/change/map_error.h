/* `map_error: estimate`: from a ledger's mapped histories to the true ones that they stand for.
 *
 * 1. The plain model is fitted (error/plain_fit.h). If it holds, it gives the amounts of change.
 * 2. If not, the amounts are the mean of several fits (ensemble.h).
 * 3. Labelled points correct the amounts of the periods that they cover (labelled_change.h).
 * 4. One model is calibrated to those amounts (calibrate.h), and lists the true histories. */
#pragma once

#include "correct/change/doubts.h"
#include "correct/error/identify.h"
#include "correct/error/true_histories.h"

typedef struct {
    const Ledger *ledger;
    MapSeries series;
    ErrorModel model;
    Counts counts; /* that it expects of the mapped land */
    Posterior posterior;
    ChangeDoubts doubts;
    bool taken_as_right; /* the errors were negligible */
    bool is_mean_of_fits;
} MapError;

/* The result lives in the job's arena. */
const MapError *map_error_estimate(const Ledger *ledger, const Knowledge *knowledge, const MapSamples *samples);
/* The model with its amounts moved by so many half-widths of a doubt, or not at all if that is NULL. It is calibrated
 * on few histories, so compare it only with others of this function. False if the job is cancelled. */
bool map_error_moved(Job *job, Arena *arena, const MapError *map_error, const ChangeDoubt *doubt, double half_widths,
                     ErrorModel *moved);
/* The share of a map that is right. */
double map_error_accuracy(const MapError *map_error, int epoch);
/* map_error.csv: each map's confusion. */
Table *map_error_table(const MapError *map_error, Arena *arena);
