/* Whether the last map errs more or less than the one before, which no later map can show.
 *
 * The fit would take its further errors for change. But errors have their own pattern: they turn settlements into
 * fields as readily as the reverse. So the last interval's changes are split, by least squares, into a part that is
 * like the other intervals' and a part that is like the errors. */
#pragma once

#include "correct/error/fit_rules.h"
#include "correct/error/observations.h"

typedef struct {
    double share, deviation; /* of the errors that the model gives it; the deviation is infinite if nothing tells */
} FurtherErrors;

/* False if the job is cancelled. */
bool last_map_further_errors(const MapSeries *series, const FitRules *rules, const ErrorModel *model,
                             FurtherErrors *further);
