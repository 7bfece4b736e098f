/* Whether the last map errs more than the one before, which no later map can show.
 *
 * The fit would take its further errors for change. But errors have their own pattern: they turn settlements into
 * fields as readily as the reverse. So the last interval's changes are split, by least squares, into a part that is
 * like the other intervals' and a part that is like the errors. */
#pragma once

#include "correct/error/error_model.h"

typedef struct {
    double share, deviation; /* of the errors that the model gives it; the deviation is infinite if nothing tells */
} FurtherErrors;

/* `grain_share` is the share of all land that goes together by chance. */
FurtherErrors last_map_further_errors(const ErrorModel *model, double grain_share);
